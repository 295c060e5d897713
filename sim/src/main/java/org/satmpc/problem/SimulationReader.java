package org.satmpc.problem;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.plant.Names;
import org.satmpc.text.Text;

/** Reads {@code simulation}. */
final class SimulationReader {
  private static final int MAX_ENTRIES = 100_000;

  private final Section section;
  private final ModelReader model;

  SimulationReader(Section section, ModelReader model) {
    this.section = section;
    this.model = model;
  }

  Simulation read() {
    Plant plant = plant();
    return new Simulation(
        plant,
        noise(plant),
        sensors(),
        section.has("plant") || section.has("noise") || section.has("sensors"),
        section.read("initial", value -> value.finite(model.sizes.states, "state")),
        section.read("initialInput", value -> value.finite(model.sizes.inputs, "input")),
        new Simulation.Schedules(setpoints(), unmeasured()),
        section.read("runs", value -> value.whole(1, Integer.MAX_VALUE)).orElse(1000),
        section.read("steps", value -> value.whole(1, Sizes.SIMULATION_STEPS)).orElse(100),
        section.read("seed", Value::whole).orElse(1L));
  }

  private Plant plant() {
    Section own = section.section("plant", "plant");
    if (!section.has("plant") || model.sizes.plant.isEmpty()) {
      return model.plant;
    }
    Section merged = own.over(model.plantKeys, Set.of("states", "inputs", "outputs"));
    return new PlantReader(merged, model.sizes.inputs)
        .plant
        .flatMap(other -> merged.attempt("B", () -> named(other)))
        .map(other -> model.disturbances.addUnmeasured(other, model.sensors))
        .orElse(model.plant);
  }

  private Plant named(Plant world) {
    Plant plant = model.plant;
    Checks.size("simulation.plant.B", Mat.of(world.b()), plant.states(), plant.inputs());
    Checks.size("simulation.plant.C", Mat.of(world.c()), plant.outputs(), plant.states());
    return world.withOutputNames(plant.outputNames());
  }

  private Noise noise(Plant plant) {
    Section own = section.section("noise", "noise");
    if (!section.has("noise")) {
      return model
          .inputNoise
          .filter(known -> model.sizes.plant.isPresent())
          .map(known -> known.atInputs(plant))
          .orElse(model.noise);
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
    return NoiseReader.read(merged, atInputs ? model.sizes.inputs : model.sizes.states, estimated)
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

  private NavigableMap<Integer, double[]> setpoints() {
    List<Section> entries = section.sections("setpoints", MAX_ENTRIES);
    entries.forEach(
        entry ->
            entry.require(
                "setpoint", "one entry for each " + model.outputNoun + ", null where free"));
    return schedule(entries, "setpoint", model::setpoint);
  }

  private NavigableMap<Integer, double[]> unmeasured() {
    int size = model.plant.unmeasured().map(Disturbances::size).orElse(0);
    return schedule(
        section.sections("disturbances", MAX_ENTRIES),
        "unmeasured",
        value -> {
          Checks.require(
              model.disturbances.hasUnmeasured(),
              value.key() + " needs disturbances.unmeasured, which says where they act.");
          return value.finite(size, "unmeasured disturbance");
        });
  }

  /** Collects one key of some entries by their steps. */
  private static NavigableMap<Integer, double[]> schedule(
      List<Section> entries, String key, Function<Value, double[]> convert) {
    NavigableMap<Integer, double[]> schedule = new TreeMap<>();
    for (Section entry : entries) {
      entry.require("step", "the step, counted from 0, at which the entry takes over");
      Optional<double[]> values = entry.read(key, convert);
      entry.read(
          "step",
          value -> {
            int step = value.whole(0, Integer.MAX_VALUE);
            Checks.require(
                values.isEmpty() || schedule.put(step, values.get()) == null,
                value.key() + " is " + step + ", which an earlier entry has too.");
            return step;
          });
    }
    return schedule;
  }
}
