package org.satmpc.provider;

import java.util.function.Supplier;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.tube.Tube;

/** Provides {@link StochasticMpc}. */
public final class StochasticMpcProvider implements ControllerProvider {
  @Override
  public String name() {
    return "stochastic-mpc";
  }

  @Override
  public Supplier<Controller> prepare(Tube tube, ControllerSettings settings) {
    return StochasticMpc.builder(tube).settings(settings).build()::newInstance;
  }
}
