package org.satmpc.provider;

import java.util.function.Supplier;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.loop.MpcFactory;
import org.satmpc.tube.Tube;

/**
 * Provides the baseline that plans from each measurement, up to the limits, as if without noise.
 */
public final class NominalMpcProvider implements ControllerProvider {
  @Override
  public String name() {
    return "nominal-mpc";
  }

  @Override
  public Supplier<Controller> prepare(Tube tube, ControllerSettings settings) {
    return new MpcFactory(tube, settings, false)::newController;
  }
}
