package org.satmpc.problem;

import java.util.NavigableMap;
import java.util.Optional;
import org.satmpc.fmi.UnitBinding;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;

/**
 * The simulated world of a problem.
 *
 * @param unit what stands in for the plant, if anything
 * @param differs whether the plant, the noise or the sensors are not those that the tube assumes
 * @param initial the start; empty for the target
 * @param initialInput the input before the first step, if given
 */
public record Simulation(
    Plant plant,
    Noise noise,
    Optional<Sensors> sensors,
    Optional<UnitBinding> unit,
    boolean differs,
    Optional<double[]> initial,
    Optional<double[]> initialInput,
    Schedules schedules,
    int runs,
    int steps,
    long seed) {

  public NavigableMap<Integer, double[]> setpoints() {
    return schedules.setpoints();
  }

  Simulation sized(int otherRuns, int otherSteps, long otherSeed) {
    return new Simulation(
        plant,
        noise,
        sensors,
        unit,
        differs,
        initial,
        initialInput,
        schedules,
        otherRuns,
        otherSteps,
        otherSeed);
  }
}
