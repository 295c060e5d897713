package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.files.Node;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;

/** Reads {@code limits.input}. */
final class InputLimitsReader {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final Section input;

  InputLimitsReader(Section input) {
    this.input = input;
  }

  /** Returns the number of inputs that the limits suggest, or 0. */
  int inputHint() {
    return Stream.of("min", "max")
        .flatMap(side -> input.value(side).stream())
        .mapToInt(Value::lengthHint)
        .distinct()
        .reduce((a, b) -> a == 0 || b == 0 ? a + b : 0)
        .orElse(0);
  }

  /** Reads the limits, with some ε. After an error, stand-ins keep the other checks going. */
  Limits read(int inputs, double violation) {
    Optional<double[][]> listed =
        inputs == 0 ? Optional.empty() : input.read("values", value -> values(value, inputs));
    double[][] values = listed.orElse(new double[inputs][0]);
    if (!input.has("values")
        || (listed.isPresent() && Arrays.stream(values).anyMatch(only -> only.length == 0))) {
      input.requireKey("min", "the actuators' lower limits, or null for none");
      input.requireKey("max", "the actuators' upper limits, or null for none");
    }
    Optional<double[]> min = side("min", values, -INFINITY);
    Optional<double[]> max = side("max", values, INFINITY);
    Optional<Limits> ranges =
        min.flatMap(
            lower ->
                max.flatMap(
                    upper -> input.attempt("max", () -> Limits.of(lower, upper, violation))));
    Limits limits =
        ranges.orElseGet(
            () -> Limits.of(Vec.filled(inputs, -1e300), Vec.filled(inputs, 1e300), violation));
    if (inputs == 0) {
      return limits;
    }
    limits =
        input.apply(
            "rate", limits, (known, value) -> known.withInputRate(value.amounts(inputs, INFINITY)));
    for (int i = 0; i < inputs && ranges.isPresent(); i++) {
      int place = i;
      if (values[i].length > 0) {
        limits =
            input.apply(
                "values", limits, (known, value) -> known.withInputValues(place, values[place]));
      }
    }
    List<Section> shared = input.sections("shared", "shared", Sizes.INPUTS);
    for (int i = 0; i < shared.size(); i++) {
      limits = withShared(limits, shared.get(i), "shared" + (i + 1), inputs);
    }
    return limits;
  }

  /** Returns each input's only values in rising order; none where it may take any. */
  private static double[][] values(Value value, int inputs) {
    List<Value> items = value.items();
    boolean flat = items.stream().anyMatch(Value::isNumber);
    Checks.require(
        !flat || inputs == 1,
        value.key() + " needs a list of values for each input, or null, as in [[0, 1], null].");
    List<Value> lists = flat ? List.of(value) : items;
    Checks.length(value.key(), lists.size(), inputs, "input");
    return lists.stream().map(InputLimitsReader::only).toArray(double[][]::new);
  }

  private static double[] only(Value list) {
    if (list.node() instanceof Node.Empty || list.is("null") || list.is("none")) {
      return new double[0];
    }
    double[] only =
        Arrays.stream(list.finite(0, "value")).map(x -> x + 0).distinct().sorted().toArray();
    Checks.require(
        only.length >= 2, list.key() + " needs at least 2 different values for an input, or null.");
    return only;
  }

  /** A side that is left out follows from the input's values, if it has any. */
  private Optional<double[]> side(String name, double[][] values, double none) {
    Optional<double[]> given =
        input.has(name)
            ? input.read(name, value -> value.vector(values.length, "input", none))
            : Optional.of(Vec.filled(values.length, none));
    return given.map(
        side ->
            Vec.of(
                side.length,
                i ->
                    side[i] == none && i < values.length && values[i].length > 0
                        ? values[i][none < 0 ? 0 : values[i].length - 1]
                        : side[i]));
  }

  private static Limits withShared(Limits limits, Section entry, String defaultName, int inputs) {
    entry.require("row", "the limit is on row·u");
    String name = entry.read("name", Value::text).orElse(defaultName);
    double min = entry.read("min", Value::number).orElse(-INFINITY);
    double max = entry.read("max", Value::number).orElse(INFINITY);
    return entry.apply(
        "row",
        limits,
        (known, value) ->
            known.withSharedInputs(name, value.vector(inputs, "input", Double.NaN), min, max));
  }
}
