package org.satmpc.problem;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.satmpc.control.ControllerSettings;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.tube.TubeDesign;

/**
 * A problem file, checked.
 *
 * @param dt the sample time, if the file states one
 * @param controller the name of the controller plugin
 */
public record Problem(
    String name,
    OptionalDouble dt,
    Plant plant,
    Limits limits,
    TubeDesign tube,
    String controller,
    ControllerSettings settings,
    Simulation simulation) {
  /**
   * The simulated world.
   *
   * @param initial the start; empty for the target
   * @param setpoints the set-points by the step, counted from 0, at which they take over
   * @param differs whether the plant or the noise is not the one that the tube assumes
   */
  public record Simulation(
      Plant plant,
      Noise noise,
      boolean differs,
      Optional<double[]> initial,
      Map<Integer, double[]> setpoints,
      int runs,
      int steps,
      long seed) {}

  public Problem withTube(TubeDesign other) {
    return new Problem(name, dt, plant, limits, other, controller, settings, simulation);
  }

  public Problem withSimulation(int runs, int steps, long seed) {
    Simulation old = simulation;
    return new Problem(
        name,
        dt,
        plant,
        limits,
        tube,
        controller,
        settings,
        new Simulation(
            old.plant, old.noise, old.differs, old.initial, old.setpoints, runs, steps, seed));
  }
}
