package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Shape;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.Transfer;
import org.satmpc.plant.StateSpace;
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
  final boolean isTransfer;
  final OptionalDouble dt;
  final boolean continuous;
  final Optional<Plant> plant;

  /** Reads a plant. The hint is the number of inputs that the rest of the file suggests, or 0. */
  PlantReader(Section section, int inputHint, DisturbanceReader disturbances) {
    isTransfer = section.has("transfer");
    dt =
        section
            .read("dt", PlantReader::positive)
            .map(OptionalDouble::of)
            .orElse(OptionalDouble.empty());
    continuous =
        section
                .read("time", value -> value.choice(List.of(Time.values())))
                .orElse(isTransfer ? Time.CONTINUOUS : Time.DISCRETE)
            == Time.CONTINUOUS;
    if (continuous) {
      section.require("dt", "a continuous plant needs its sample time");
    }
    Optional<double[][]> a = Optional.empty();
    Optional<Plant> bare;
    if (isTransfer) {
      bare = fromTransfer(section, disturbances);
    } else {
      section.require("A", "the matrix of x⁺ = Ax + Bu + w; or else give plant.transfer");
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
                          value.matrix(
                              Shape.of(given.map(rows -> rows.length).orElse(0), inputHint)))
                      .toArray());
      a =
          multiple
              ? section.read(
                  "A",
                  value ->
                      checked(
                          value.square(
                              Math.min(Sizes.STATES, b.map(rows -> rows.length).orElse(1)))))
              : given;
      bare = fromMatrices(section, a, b);
    }
    states = bare.map(Plant::states).orElse(a.map(rows -> rows.length).orElse(0));
    inputs = bare.map(Plant::inputs).orElse(inputHint <= Sizes.INPUTS ? inputHint : 0);
    plant =
        bare.map(
                model ->
                    section.apply(
                        "states", model, (known, value) -> known.withStateNames(value.names())))
            .map(
                model ->
                    section.apply(
                        "inputs", model, (known, value) -> known.withInputNames(value.names())))
            .flatMap(
                model ->
                    isTransfer
                        ? Optional.of(model)
                        : withOutputs(section, model)
                            .map(
                                seen ->
                                    disturbances.addMeasured(
                                        section.apply(
                                            "delay",
                                            seen,
                                            (known, value) ->
                                                known.withDelays(
                                                    value.finite(known.inputs(), "input"))))))
            .map(
                model ->
                    section.apply(
                        "outputs", model, (known, value) -> known.withOutputNames(value.names())))
            .map(model -> around(section.section("operatingPoint", "operatingPoint"), model))
            .flatMap(model -> section.attempt("delay", () -> withinSize(model)));
    outputs = plant.map(Plant::outputs).orElse(section.has("C") || isTransfer ? 0 : states);
  }

  private Optional<Plant> fromMatrices(
      Section section, Optional<double[][]> a, Optional<double[][]> b) {
    int n = a.map(rows -> rows.length).orElse(0);
    Optional<Plant> discrete =
        a.flatMap(
            dynamics ->
                b.flatMap(input -> section.attempt("B", () -> Plant.discrete(dynamics, input))));
    double[] offset =
        section.read("offset", value -> value.finite(n, "state")).orElse(new double[n]);
    if (dt.isPresent()
        && !section.has("time")
        && a.filter(PlantReader::looksContinuous).isPresent()) {
      LOG.warn(
          "plant.A looks like a continuous-time matrix, but is taken as discrete. Say which with"
              + " plant.time.");
    }
    // Without a sample time, which is an error already, a stand-in lets the other keys be checked.
    return discrete.flatMap(
        rates ->
            section.attempt(
                "dt",
                () ->
                    continuous && dt.isPresent()
                        ? Plant.continuous(rates.a(), rates.b(), offset, dt.getAsDouble())
                        : Plant.discrete(rates.a(), rates.b(), offset)));
  }

  private Optional<Plant> fromTransfer(Section section, DisturbanceReader disturbances) {
    Stream.of("A", "B", "C", "D", "offset", "delay", "states")
        .forEach(
            key ->
                section.read(
                    key,
                    value -> {
                      throw new InvalidProblemException(
                          value.key()
                              + " cannot stand beside plant.transfer, whose states are internal and"
                              + " whose entries have their own delays.");
                    }));
    List<String> measured = disturbances.namesForTransfer();
    return TransferReader.read(section)
        .filter(paths -> !continuous || dt.isPresent())
        .flatMap(
            paths ->
                section.attempt(
                    "transfer",
                    () ->
                        continuous
                            ? Transfer.continuous(paths, measured, dt.getAsDouble())
                            : Transfer.discrete(paths, measured)));
  }

  private static Plant withinSize(Plant plant) {
    var unused =
        StateSpace.of(
            plant, Limits.of(Vec.filled(plant.inputs(), -1), Vec.filled(plant.inputs(), 1), 0.5));
    return plant;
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
                }));
  }

  private static Plant around(Section point, Plant given) {
    Plant plant =
        point.apply(
            "disturbance",
            given,
            (known, value) -> {
              Checks.require(
                  !known.measuredNames().isEmpty(), value.key() + " needs disturbances.measured.");
              return known.withOperatingDisturbance(
                  value.finite(known.measuredNames().size(), "measured disturbance"));
            });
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
