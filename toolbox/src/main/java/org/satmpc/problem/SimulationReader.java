package org.satmpc.problem;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.fmi.UnitBinding;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.plant.Names;
import org.satmpc.text.Text;

/** Reads {@code simulation}. */
final class SimulationReader {
  private enum Models {
    ALL,
    NOMINAL
  }

  private final Section section;
  private final ModelReader model;

  /** The world's noise in the inputs' units, if it is declared there. */
  private Optional<Noise> inputNoise;

  SimulationReader(Section section, ModelReader model) {
    this.section = section;
    this.model = model;
    inputNoise = model.inputNoise;
  }

  /** Reads it, given the prices before any change. */
  Simulation read(double[] firstPrice) {
    Plant plant = plant();
    return new Simulation(
        plant,
        noise(plant),
        sensors(),
        section.attempt("models", this::models).orElse(Map.of()),
        section.has("fmu") && model.isSized() ? unit() : Optional.empty(),
        section.has("plant") || section.has("noise") || section.has("sensors"),
        // The states of a transfer-function model mean nothing outside it, so it starts at its
        // operating point.
        section
            .read("initial", value -> value.finite(model.sizes.states, "state"))
            .or(
                () ->
                    model.sizes.isTransfer || plant.states() != model.plant.states()
                        ? Optional.of(model.plant.operatingState())
                        : Optional.empty()),
        section.read("initialInput", value -> value.finite(model.sizes.inputs, "input")),
        new ScheduleReader(section, model).read(firstPrice),
        section.read("runs", value -> value.whole(1, Integer.MAX_VALUE)).orElse(1000),
        section.read("steps", value -> value.whole(1, Sizes.SIMULATION_STEPS)).orElse(100),
        section.read("seed", Value::whole).orElse(1L));
  }

  private Plant plant() {
    Section own = section.section("plant", "model");
    if (!section.has("plant") || model.sizes.plant.isEmpty()) {
      return model.plant;
    }
    Section merged = ModelSetReader.over(own, model.plantKeys);
    return new PlantReader(merged, model.sizes.inputs, model.disturbances)
        .plant
        .flatMap(other -> merged.attempt("B", () -> named(other)))
        .map(other -> model.disturbances.addUnmeasured(other, model.sensors))
        .orElse(model.plant);
  }

  /** Lists the worlds of the plant's set, unless the file gives a world of its own. */
  private Map<String, Simulation.Model> models() {
    Models wanted =
        section.read("models", value -> value.choice(List.of(Models.values()))).orElse(Models.ALL);
    if (wanted == Models.NOMINAL
        || model.plant.models().isEmpty()
        || section.has("plant")
        || section.has("fmu")
        || section.hasErrors()) {
      return Map.of();
    }
    Map<String, Simulation.Model> worlds = new LinkedHashMap<>();
    worlds.put("nominal", new Simulation.Model(model.plant, noise(model.plant)));
    model
        .plant
        .models()
        .forEach(
            (name, other) -> {
              Plant world =
                  model.disturbances.addUnmeasured(
                      other.withOutputNames(model.plant.outputNames()), model.sensors);
              Checks.require(
                  world.states() == model.plant.states() || hasHiddenStates(),
                  "The model "
                      + name
                      + " has other states than the plant, so the simulation needs sensors, noise"
                      + " at: inputs, and no simulation.initial or state limits.");
              worlds.put(name, new Simulation.Model(world, noise(world)));
            });
    return worlds;
  }

  /** Behind sensors, with nothing else that is about the state, a world may have its own. */
  private boolean hasHiddenStates() {
    return model.sensors.isPresent()
        && !section.has("initial")
        && (model.inputNoise.isPresent() || Mat.of(model.noise.covariance()).maxAbs() == 0)
        && model.limits.stateLimits(model.plant).stream()
            .allMatch(limit -> limit.output().isPresent());
  }

  private Plant named(Plant world) {
    Plant plant = model.plant;
    int states = hasHiddenStates() ? world.states() : plant.states();
    Checks.size("simulation.plant.B", Mat.of(world.b()), states, plant.inputs());
    Checks.size("simulation.plant.C", Mat.of(world.c()), plant.outputs(), states);
    return world.withOutputNames(plant.outputNames());
  }

  private Noise noise(Plant plant) {
    Section own = section.section("noise", "noise");
    if (!section.has("noise")) {
      return model
          .inputNoise
          .filter(known -> model.sizes.plant.isPresent())
          .map(known -> known.atInputs(plant))
          .orElseGet(
              () ->
                  plant.states() == model.plant.states()
                      ? model.noise
                      : Noise.withCovariance(new double[plant.states()][plant.states()]));
    }
    // A law or a covariance of the world's own replaces the model's recorded residuals.
    boolean ownLaw = own.has("distribution") || own.has("covariance");
    Section merged =
        own.over(
            model.noiseKeys,
            own.has("samples")
                ? Set.of("distribution")
                : ownLaw ? Set.of("samples", "block") : Set.of());
    boolean atInputs = NoiseReader.isAtInputs(merged);
    Optional<Noise> estimated =
        Optional.of(model.inputNoise.orElse(model.noise))
            .filter(
                known ->
                    model.noiseKeys.has("samples") && atInputs == model.inputNoise.isPresent());
    Optional<Noise> given =
        NoiseReader.read(
            merged,
            (atInputs ? model.sizes.inputs : model.sizes.states) == 0
                ? List.of()
                : atInputs
                    ? model.plant.inputNames()
                    : plant.states() == model.plant.states()
                        ? model.plant.stateNames()
                        : plant.stateNames(),
            estimated);
    inputNoise = given.filter(noise -> atInputs);
    return given
        .flatMap(
            noise -> merged.attempt("covariance", () -> atInputs ? noise.atInputs(plant) : noise))
        .orElse(model.noise);
  }

  private Optional<Sensors> sensors() {
    Section own = section.section("sensors", "sensors");
    if (!section.has("sensors") || model.sizes.plant.isEmpty()) {
      return model.sensors;
    }
    Optional<Sensors> read = NoiseReader.sensors(own.over(model.sensorKeys, Set.of()), model.plant);
    return read.flatMap(
            sensors ->
                section.attempt(
                    "sensors",
                    () -> {
                      int seen =
                          model
                              .sensors
                              .map(known -> known.noise().size())
                              .orElse(model.plant.states());
                      Checks.require(
                          sensors.noise().size() == seen
                              && (model.sensors.isPresent() || !Names.hasOwnOutputs(model.plant)),
                          "simulation.sensors must read what the controller expects: "
                              + (model.sensors.isPresent()
                                  ? Text.count(seen, "sensor")
                                  : "the state")
                              + ".");
                      return sensors;
                    }))
        .or(() -> model.sensors);
  }

  private Optional<UnitBinding> unit() {
    Plant plant = model.plant;
    Section keys = section.section("fmu", "fmu");
    keys.require("file", "the co-simulation unit");
    model.plantKeys.require("dt", "simulation.fmu needs the time of a step");
    section.read(
        "plant",
        value -> {
          throw new InvalidProblemException("simulation.plant cannot stand beside simulation.fmu.");
        });
    BiFunction<String, List<String>, List<String>> names =
        (key, own) ->
            keys.read(
                    key,
                    value -> {
                      Checks.length(value.key(), value.names().size(), own.size(), "signal");
                      return value.names();
                    })
                .orElse(own);
    List<String> outputs = names.apply("outputs", plant.outputNames());
    boolean needsStates =
        keys.has("states")
            || model.sensors.isEmpty()
            || model.limits.stateLimits(plant).stream().anyMatch(limit -> limit.output().isEmpty());
    List<String> inputs = names.apply("inputs", plant.inputNames());
    List<String> disturbances = names.apply("disturbances", plant.measuredNames());
    List<String> states =
        model.sizes.isTransfer
            ? List.of()
            : names.apply(
                "states",
                plant.outputNames().equals(plant.stateNames()) ? outputs : plant.stateNames());
    Map<String, Double> parameters = keys.read("parameters", Value::numbersByName).orElse(Map.of());
    return keys.read("file", Value::file)
        .map(
            file ->
                new UnitBinding(
                    file,
                    model.sizes.dt.orElse(1),
                    inputs,
                    outputs,
                    disturbances,
                    states,
                    needsStates,
                    section.has("initial"),
                    parameters,
                    inputNoise,
                    model.disturbances.areAtInputs()));
  }
}
