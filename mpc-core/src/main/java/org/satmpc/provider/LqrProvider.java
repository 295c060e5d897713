package org.satmpc.provider;

import java.util.function.Supplier;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.loop.LqrController;
import org.satmpc.tube.Tube;

/** Provides the saturated LQR baseline. */
public final class LqrProvider implements ControllerProvider {
  @Override
  public String name() {
    return "lqr";
  }

  @Override
  public Supplier<Controller> prepare(Tube tube, ControllerSettings settings) {
    return LqrController.prepare(tube, settings);
  }
}
