package org.satmpc.fmi;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;

/**
 * How a co-simulation unit stands in for a problem's plant.
 *
 * @param states the unit's variables for the states, if it has them
 * @param needsStates whether it must have them
 * @param setsStart whether they start at the problem's initial state, and not at their own
 * @param inputNoise what is added to the inputs, if the noise is declared there
 * @param loadsAtInputs whether the unmeasured disturbances add to the inputs, in place of their B
 *     and C
 */
public record UnitBinding(
    Path file,
    double dt,
    List<String> inputs,
    List<String> outputs,
    List<String> disturbances,
    List<String> states,
    boolean needsStates,
    boolean setsStart,
    Map<String, Double> parameters,
    Optional<Noise> inputNoise,
    boolean loadsAtInputs) {
  /** Lists what the problem declares, but cannot be added to a unit from outside. */
  public List<String> leftOut(Plant plant, Noise noise) {
    boolean stateNoise = inputNoise.isEmpty() && Mat.of(noise.covariance()).maxAbs() > 0;
    boolean stateLoads =
        !loadsAtInputs
            && plant.unmeasured().stream().anyMatch(loads -> Mat.of(loads.b()).maxAbs() > 0);
    return Stream.of(
            stateNoise ? "the noise on the states" : "",
            stateLoads ? "disturbances.unmeasured.B" : "")
        .filter(part -> !part.isEmpty())
        .toList();
  }
}
