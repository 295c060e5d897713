package org.satmpc.problem;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.model.Plant;

/** Reads models that differ from a file's plant: those of its set, and a simulated world's. */
final class ModelSetReader {
  private static final Set<String> NAMES = Set.of("states", "inputs", "outputs");
  private static final Set<String> FORM =
      Set.of(
          "states", "inputs", "outputs", "transfer", "A", "B", "C", "D", "offset", "delay", "time");

  private ModelSetReader() {}

  /** Returns a model's keys over those of the plant, less those of the other form of model. */
  static Section over(Section own, Section plantKeys) {
    boolean sameForm =
        own.has("transfer") == plantKeys.has("transfer") || !(own.has("transfer") || own.has("A"));
    return own.over(plantKeys, sameForm ? NAMES : FORM);
  }

  /** Adds {@code plant.uncertainty} and {@code plant.alternatives} to a plant. */
  static Plant withSet(
      Plant plant, Section keys, PlantReader sizes, DisturbanceReader disturbances) {
    Section box = keys.section("uncertainty", "uncertainty");
    double gain = box.read("gain", Value::number).orElse(0.0);
    double timeConstant = box.read("timeConstant", Value::number).orElse(0.0);
    double delay =
        box.read("delay", Value::number).orElse(0.0) / (sizes.continuous ? sizes.dt.orElse(1) : 1);
    Plant all =
        keys.apply(
            "uncertainty",
            plant,
            (known, value) -> known.withUncertainty(gain, timeConstant, delay));
    List<Section> listed = keys.sections("alternatives", "model", Sizes.MODELS);
    for (int i = 0; i < listed.size(); i++) {
      String name = "alternative " + (i + 1);
      Section own = listed.get(i);
      own.read(
          "dt",
          value -> {
            throw new InvalidProblemException(
                value.key() + " cannot be given: all models share plant.dt.");
          });
      Plant before = all;
      Optional<Plant> other = new PlantReader(over(own, keys), sizes.inputs, disturbances).plant;
      all =
          other
              .flatMap(model -> own.attempt("B", () -> before.withAlternative(name, model)))
              .orElse(before);
    }
    return all;
  }
}
