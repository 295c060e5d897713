package org.satmpc.problem;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import org.satmpc.fmi.UnitBinding;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;

/**
 * The simulated world of a problem.
 *
 * @param models the plants that the runs take in turn, by name; empty if there is only one
 * @param unit what stands in for the plant, if anything
 * @param differs whether the plant, the noise or the sensors are not those that the tube assumes
 * @param initial the start; empty for the target
 * @param initialInput the input before the first step, if given
 */
public record Simulation(
    Plant plant,
    Noise noise,
    Optional<Sensors> sensors,
    Map<String, Model> models,
    Optional<UnitBinding> unit,
    boolean differs,
    Optional<double[]> initial,
    Optional<double[]> initialInput,
    Schedules schedules,
    int runs,
    int steps,
    long seed) {

  /** A plant of a set, with the noise on its states. */
  public record Model(Plant plant, Noise noise) {}

  /** Returns the world of one model of the set, with its share of the runs. */
  public Simulation on(String name) {
    Model model = Objects.requireNonNull(models.get(name));
    return new Simulation(
        model.plant,
        model.noise,
        sensors,
        Map.of(),
        unit,
        differs,
        initial,
        initialInput,
        schedules,
        (runs - 1) / models.size() + 1,
        steps,
        seed);
  }

  public NavigableMap<Integer, double[]> setpoints() {
    return schedules.setpoints();
  }

  Simulation sized(int otherRuns, int otherSteps, long otherSeed) {
    return new Simulation(
        plant,
        noise,
        sensors,
        models,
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
