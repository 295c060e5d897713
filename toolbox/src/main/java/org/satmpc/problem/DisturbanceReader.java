package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Shape;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;

/** Reads {@code disturbances}. */
final class DisturbanceReader {
  private enum Place {
    INPUTS,
    OUTPUTS
  }

  private final Section measured;
  private final Section unmeasured;
  private final List<String> names;
  private final boolean hasUnmeasured;

  DisturbanceReader(Section section) {
    unmeasured = section.section("unmeasured", "unmeasured");
    hasUnmeasured = section.has("unmeasured");
    measured = section.section("measured", "measured");
    names = measured.read("names", Value::names).orElse(List.of());
  }

  boolean hasUnmeasured() {
    return hasUnmeasured;
  }

  /** Returns the measured disturbances of a model that has them among its paths. */
  List<String> namesForTransfer() {
    measured.require("names", "they are the last entries of each row of plant.transfer");
    Stream.of("B", "D")
        .forEach(
            key ->
                measured.read(
                    key,
                    value -> {
                      throw new InvalidProblemException(
                          value.key()
                              + " cannot stand beside plant.transfer, whose rows end with their"
                              + " paths.");
                    }));
    return names;
  }

  Plant addMeasured(Plant plant) {
    if (!measured.has("D")) {
      measured.require("B", "how the measured disturbances move the state; or else D");
    }
    Optional<double[][]> b = entry(measured, "B", plant.states(), names.size());
    Optional<double[][]> d = entry(measured, "D", plant.outputs(), names.size());
    int size = names.isEmpty() ? b.or(() -> d).map(rows -> rows[0].length).orElse(0) : names.size();
    List<String> all =
        names.isEmpty() ? IntStream.rangeClosed(1, size).mapToObj(i -> "m" + i).toList() : names;
    return size == 0
        ? plant
        : measured
            .attempt(
                "B",
                () ->
                    plant.withMeasured(
                        all,
                        b.orElse(new double[plant.states()][size]),
                        d.orElse(new double[plant.outputs()][size])))
            .orElse(plant);
  }

  /**
   * Returns a plant with its unmeasured disturbances. Those at the outputs are at the sensed ones.
   */
  Plant addUnmeasured(Plant plant, Optional<Sensors> sensors) {
    unmeasured.require("drift", "the covariance of the disturbances' change in one step");
    boolean matrices = unmeasured.has("B") || unmeasured.has("C");
    if (!matrices) {
      unmeasured.require("at", "inputs or outputs; or else give the matrices B and C");
    }
    Optional<Place> place =
        unmeasured.read(
            "at",
            value -> {
              Checks.require(
                  !matrices,
                  value.key()
                      + " cannot stand beside the matrices B and C. Give one or the other.");
              Place chosen = value.choice(List.of(Place.values()));
              Checks.require(
                  chosen == Place.INPUTS || sensors.isPresent(),
                  value.key()
                      + " is outputs, which needs a sensors section. Its covariance may be 0.");
              return chosen;
            });
    if (matrices) {
      return byMatrices(plant);
    }
    return place
        .flatMap(
            at ->
                unmeasured.read(
                    "drift",
                    value ->
                        plant.withUnmeasured(
                            at == Place.INPUTS
                                ? Disturbances.atInputs(value.square(plant.inputs()))
                                : atSensors(plant, sensors.orElseThrow().outputs(plant), value))))
        .orElse(plant);
  }

  private static Disturbances atSensors(Plant plant, int[] sensed, Value drift) {
    return Disturbances.of(
            new double[plant.states()][sensed.length],
            Mat.identity(plant.outputs()).pickCols(sensed).toArray(),
            drift.square(sensed.length))
        .withNames(
            Arrays.stream(sensed)
                .mapToObj(i -> plant.outputNames().get(i) + " disturbance")
                .toList());
  }

  private Plant byMatrices(Plant plant) {
    Optional<double[][]> b = entry(unmeasured, "B", plant.states(), 0);
    Optional<double[][]> c = entry(unmeasured, "C", plant.outputs(), 0);
    int size = b.or(() -> c).map(rows -> rows[0].length).orElse(0);
    return unmeasured.apply(
        "drift",
        plant,
        (known, value) -> {
          Checks.require(size > 0, "disturbances.unmeasured needs a B or a C that is not zero.");
          return known.withUnmeasured(
              Disturbances.of(
                  b.orElse(new double[plant.states()][size]),
                  c.orElse(new double[plant.outputs()][size]),
                  value.square(size)));
        });
  }

  /** Reads a matrix, with any number of columns for 0. A lone 0 is as good as none. */
  private static Optional<double[][]> entry(Section section, String key, int rows, int cols) {
    return section
        .read(
            key,
            value ->
                value.isNumber() && value.number() == 0
                    ? new double[0][]
                    : Checks.matrix(value.key(), value.matrix(Shape.of(rows, cols))).toArray())
        .filter(matrix -> matrix.length > 0);
  }

  boolean areAtInputs() {
    return unmeasured.value("at").map(value -> value.is("inputs")).orElse(false);
  }
}
