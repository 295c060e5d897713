package org.satmpc.problem;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;

/**
 * The simulated world of a problem.
 *
 * @param differs whether the plant, the noise or the sensors are not those that the tube assumes
 * @param initial the start; empty for the target
 * @param initialInput the input before the first step, if given
 */
public record Simulation(
    Plant plant,
    Noise noise,
    Optional<Sensors> sensors,
    boolean differs,
    Optional<double[]> initial,
    Optional<double[]> initialInput,
    Schedules schedules,
    int runs,
    int steps,
    long seed) {

  /** Values by the step, counted from 0, at which they take over. */
  public record Schedules(
      NavigableMap<Integer, double[]> setpoints, NavigableMap<Integer, double[]> unmeasured) {
    /** Returns the first step at which a load jumps without the controller being told. */
    public OptionalInt firstJump() {
      return unmeasured.entrySet().stream()
          .filter(entry -> Vec.maxAbs(entry.getValue()) > 0)
          .mapToInt(Map.Entry::getKey)
          .findFirst();
    }
  }

  public NavigableMap<Integer, double[]> setpoints() {
    return schedules.setpoints();
  }

  Simulation sized(int otherRuns, int otherSteps, long otherSeed) {
    return new Simulation(
        plant,
        noise,
        sensors,
        differs,
        initial,
        initialInput,
        schedules,
        otherRuns,
        otherSteps,
        otherSeed);
  }
}
