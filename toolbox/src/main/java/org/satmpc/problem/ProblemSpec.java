package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.satmpc.control.ControllerSettings;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.tube.TubeDesign;

/**
 * A problem file, checked.
 *
 * @param dt the sample time, if the file states one
 * @param continuous whether the plant is given in continuous time, so that a dead time is a time
 * @param internalStates whether the states are those of transfer functions, which mean nothing to
 *     the user
 * @param inputNoise the noise in the inputs' units, if it is declared there
 * @param controller the name of the controller plugin
 */
public record ProblemSpec(
    String name,
    OptionalDouble dt,
    boolean continuous,
    Plant plant,
    boolean internalStates,
    Noise noise,
    Optional<Noise> inputNoise,
    Optional<Sensors> sensors,
    Limits limits,
    TubeDesign tube,
    String controller,
    ControllerSettings settings,
    Simulation simulation) {

  public ProblemSpec withTube(TubeDesign other) {
    return new ProblemSpec(
        name,
        dt,
        continuous,
        plant,
        internalStates,
        noise,
        inputNoise,
        sensors,
        limits,
        other,
        controller,
        settings,
        simulation);
  }

  public ProblemSpec withSettings(ControllerSettings other) {
    return new ProblemSpec(
        name,
        dt,
        continuous,
        plant,
        internalStates,
        noise,
        inputNoise,
        sensors,
        limits,
        tube,
        controller,
        other,
        simulation);
  }

  public ProblemSpec withSimulation(int runs, int steps, long seed) {
    return withSimulation(simulation.sized(runs, steps, seed));
  }

  public ProblemSpec withSimulation(Simulation other) {

    return new ProblemSpec(
        name,
        dt,
        continuous,
        plant,
        internalStates,
        noise,
        inputNoise,
        sensors,
        limits,
        tube,
        controller,
        settings,
        other);
  }

  /** Returns the set-point that the simulation has at a step. */
  public double[] setpointAt(int step) {
    Map.Entry<Integer, double[]> change = simulation.setpoints().floorEntry(step);
    return change == null ? settings.setpoint() : change.getValue();
  }

  /** Returns the names of the entries of a measurement. */
  public List<String> readingNames() {
    return sensors
        .map(
            known ->
                Arrays.stream(known.outputs(plant)).mapToObj(plant.outputNames()::get).toList())
        .orElse(plant.stateNames());
  }
}
