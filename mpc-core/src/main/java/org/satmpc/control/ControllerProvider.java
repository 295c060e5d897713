package org.satmpc.control;

import java.util.function.Supplier;
import org.satmpc.plugin.Plugins;
import org.satmpc.tube.Tube;

/** A kind of controller, found by name through {@link java.util.ServiceLoader}. */
public interface ControllerProvider {
  /** Returns the name that {@code controller.type} uses. */
  String name();

  /**
   * Does the heavy work once.
   *
   * @param tube the plant and its limits, with a tube that the controller may ignore
   * @param settings the tuning, sized for the tube's plant
   * @return a thread-safe source of new controllers that share that work
   */
  Supplier<Controller> prepare(Tube tube, ControllerSettings settings);

  /**
   * Finds a provider: stochastic-mpc, nominal-mpc, lqr, or a plugin's name.
   *
   * @param name what its {@link #name()} returns, as in {@code controller.type}
   * @throws org.satmpc.error.InvalidProblemException if there is none of that name
   */
  static ControllerProvider named(String name) {
    return Plugins.named(
        ControllerProvider.class, ControllerProvider::name, "controller.type", name);
  }
}
