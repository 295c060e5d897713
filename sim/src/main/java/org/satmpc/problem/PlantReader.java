package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.files.Shape;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Plant;
import org.satmpc.text.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads {@code plant}. Its sizes stay known, as far as they can, when it has errors. */
final class PlantReader {
  private static final Logger LOG = LoggerFactory.getLogger(PlantReader.class);

  private enum Time {
    DISCRETE,
    CONTINUOUS
  }

  /** The numbers of states, inputs and outputs, or 0. */
  final int states;

  final int inputs;
  final int outputs;
  final OptionalDouble dt;
  final Optional<Plant> plant;

  /** Reads a plant. The hint is the number of inputs that the rest of the file suggests, or 0. */
  PlantReader(Section section, int inputHint) {
    section.require("A", "the matrix of x⁺ = Ax + Bu + w");
    section.require("B", "the matrix of x⁺ = Ax + Bu + w");
    boolean multiple = section.value("A").map(Value::isNumber).orElse(false);
    Optional<double[][]> given =
        multiple ? Optional.empty() : section.read("A", value -> checked(value.square(0)));
    Optional<double[][]> b =
        section.read(
            "B",
            value ->
                Checks.matrix(
                        "plant.B",
                        value.matrix(Shape.of(given.map(a -> a.length).orElse(0), inputHint)))
                    .toArray());
    Optional<double[][]> a =
        multiple
            ? section.read(
                "A",
                value ->
                    checked(
                        value.square(Math.min(Sizes.STATES, b.map(rows -> rows.length).orElse(1)))))
            : given;
    states = a.map(rows -> rows.length).orElse(0);
    Optional<Plant> discrete =
        a.flatMap(
            dynamics ->
                b.flatMap(input -> section.attempt("B", () -> Plant.discrete(dynamics, input))));
    inputs = discrete.map(Plant::inputs).orElse(inputHint <= Sizes.INPUTS ? inputHint : 0);
    double[] offset =
        section
            .read(
                "offset",
                value -> Checks.finite(value.key(), value.vector(states, "state", Double.NaN)))
            .orElse(new double[states]);
    dt =
        section
            .read("dt", PlantReader::positive)
            .map(OptionalDouble::of)
            .orElse(OptionalDouble.empty());
    boolean continuous =
        section.read("time", value -> value.choice(List.of(Time.values()))).orElse(Time.DISCRETE)
            == Time.CONTINUOUS;
    if (dt.isPresent()
        && !section.has("time")
        && a.filter(PlantReader::looksContinuous).isPresent()) {
      LOG.warn(
          "plant.A looks like a continuous-time matrix, but is taken as discrete. Say which with"
              + " plant.time.");
    }
    if (continuous) {
      section.require("dt", "a continuous plant needs its sample time");
    }
    Optional<Plant> bare =
        discrete
            .flatMap(
                rates ->
                    section.attempt(
                        "dt",
                        () ->
                            continuous && dt.isPresent()
                                ? Plant.continuous(rates.a(), rates.b(), offset, dt.getAsDouble())
                                : Plant.discrete(rates.a(), rates.b(), offset)))
            .map(
                sampled ->
                    section.apply(
                        "states", sampled, (model, value) -> model.withStateNames(value.names())))
            .map(
                named ->
                    section.apply(
                        "inputs", named, (model, value) -> model.withInputNames(value.names())));
    plant =
        bare.flatMap(model -> withOutputs(section, model))
            .map(model -> around(section.section("operatingPoint", "operatingPoint"), model));
    outputs = plant.map(Plant::outputs).orElse(section.has("C") ? 0 : states);
  }

  private static Optional<Plant> withOutputs(Section section, Plant plant) {
    Optional<Plant> seen =
        section.has("C")
            ? section.read("C", value -> plant.withOutputs(value.rows(plant.states())))
            : Optional.of(plant);
    return seen.map(
            model ->
                section.apply(
                    "D",
                    model,
                    (known, value) -> {
                      Plant through =
                          known.withOutputs(
                              known.c(), value.matrixOrZero(known.outputs(), known.inputs()));
                      return through.withOutputNames(known.outputNames());
                    }))
        .map(
            model ->
                section.apply(
                    "outputs", model, (known, value) -> known.withOutputNames(value.names())));
  }

  private static Plant around(Section point, Plant plant) {
    double[] state =
        point
            .read("state", value -> value.finite(plant.states(), "state"))
            .orElse(new double[plant.states()]);
    double[] input =
        point
            .read("input", value -> value.finite(plant.inputs(), "input"))
            .orElse(new double[plant.inputs()]);
    return point
        .read(
            "output", value -> plant.around(state, input, value.finite(plant.outputs(), "output")))
        .orElseGet(() -> plant.around(state, input));
  }

  /**
   * A sampled plant has its poles near 1; a continuous one has them at or left of 0, on average.
   */
  private static boolean looksContinuous(double[][] a) {
    return Arrays.stream(Mat.of(a).diagonalEntries()).sum() <= 0;
  }

  /** Checks A by itself, so that its errors come with its own line. */
  private static double[][] checked(double[][] a) {
    return Plant.discrete(a, new double[a.length][1]).a();
  }

  private static double positive(Value value) {
    double number = value.number();
    Checks.require(
        number > 0 && Double.isFinite(number),
        value.key() + " is " + Text.number(number) + ", but must be positive.");
    return number;
  }
}
