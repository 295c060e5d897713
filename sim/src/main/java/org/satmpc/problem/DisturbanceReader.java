package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.satmpc.check.Checks;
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

  private final Section unmeasured;
  private final boolean hasUnmeasured;

  DisturbanceReader(Section section) {
    unmeasured = section.section("unmeasured", "unmeasured");
    hasUnmeasured = section.has("unmeasured");
  }

  boolean hasUnmeasured() {
    return hasUnmeasured;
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
    Optional<double[][]> b = entry("B", plant.states());
    Optional<double[][]> c = entry("C", plant.outputs());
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

  /** Reads a matrix with any number of columns. A lone 0 is as good as none. */
  private Optional<double[][]> entry(String key, int rows) {
    return unmeasured
        .read(
            key,
            value ->
                value.isNumber() && value.number() == 0
                    ? new double[0][]
                    : Checks.matrix(value.key(), value.matrix(Shape.of(rows, 0))).toArray())
        .filter(matrix -> matrix.length > 0);
  }
}
