package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.plant.Names;

/**
 * Reads the plant with its noise, sensors, disturbances and limits. Where those have errors,
 * stand-ins of the right size let the other keys be checked too.
 */
final class ModelReader {
  final Section plantKeys;
  final Section noiseKeys;
  final Section sensorKeys;
  final PlantReader sizes;
  final DisturbanceReader disturbances;
  final Plant plant;
  final Noise noise;
  final Optional<Noise> inputNoise;
  final Optional<Sensors> sensors;
  final Limits limits;
  final Limits unlimited;
  final String outputNoun;

  ModelReader(Section root, Surroundings surroundings) {
    disturbances = new DisturbanceReader(root.section("disturbances", "loads"));
    root.require("plant", "the model, with A and B");
    if (!disturbances.hasUnmeasured()) {
      root.require("noise", "the disturbance, with its covariance");
    }
    root.require("limits", "the limits on inputs and states");
    plantKeys = root.section("plant", "plant");
    Stream.of("states", "inputs", "outputs")
        .forEach(key -> plantKeys.read(key, Value::names).ifPresent(surroundings.names::add));
    noiseKeys = root.section("noise", "noise");
    sensorKeys = root.section("sensors", "sensors");
    LimitsReader limitsReader = new LimitsReader(root.section("limits", "limits"));
    sizes = new PlantReader(plantKeys, limitsReader.inputHint(), disturbances);
    int n = Math.max(1, sizes.states);
    // The states of a transfer-function model are internal, so its outputs are what is measured.
    sensors =
        sizes.plant.flatMap(
            known ->
                root.has("sensors")
                    ? NoiseReader.sensors(sensorKeys, known)
                    : sizes.isTransfer
                        ? Optional.of(
                            Sensors.of(
                                Noise.withCovariance(new double[known.outputs()][known.outputs()])))
                        : Optional.empty());
    plant =
        sizes
            .plant
            .map(known -> disturbances.addUnmeasured(known, sensors))
            .map(known -> ModelSetReader.withSet(known, plantKeys, sizes, disturbances))
            .orElseGet(
                () -> Plant.discrete(new double[n][n], new double[n][Math.max(1, sizes.inputs)]));
    outputNoun = Names.outputNoun(plant);
    boolean atInputs = NoiseReader.isAtInputs(noiseKeys);
    if (sizes.isTransfer && !atInputs) {
      noiseKeys.read(
          "covariance",
          value -> {
            Checks.require(
                value.isNumber() && value.number() == 0,
                "The states of plant.transfer are internal, so noise needs at: inputs.");
            return value;
          });
    }
    int size = atInputs ? sizes.inputs : sizes.states;
    Optional<Noise> given =
        NoiseReader.read(
                noiseKeys,
                size == 0 ? List.of() : atInputs ? plant.inputNames() : plant.stateNames(),
                Optional.empty())
            .filter(known -> size > 0);
    inputNoise = given.filter(known -> atInputs);
    noise =
        given
            .flatMap(
                known ->
                    noiseKeys.attempt("covariance", () -> atInputs ? known.atInputs(plant) : known))
            .orElseGet(() -> Noise.withCovariance(new double[n][n]));
    unlimited =
        Limits.of(Vec.filled(plant.inputs(), -1e300), Vec.filled(plant.inputs(), 1e300), 0.5);
    Limits read = limitsReader.read(sizes.states, sizes.inputs, sizes.outputs);
    limits = isSized() ? read : unlimited;
  }

  /** Tells whether the plant's sizes are known. */
  boolean isSized() {
    return sizes.states > 0 && sizes.inputs > 0 && sizes.outputs == plant.outputs();
  }

  double[] setpoint(Value value) {
    double[] setpoint = value.vector(sizes.outputs, outputNoun, Double.NaN);
    Checks.require(
        Arrays.stream(setpoint).noneMatch(Double::isInfinite),
        value.key() + " must be finite, with null for a free entry.");
    return setpoint;
  }
}
