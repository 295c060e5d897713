package org.satmpc.problem;

import java.util.List;
import java.util.function.BiFunction;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Risk;

/** Reads {@code limits}. */
final class LimitsReader {
  /** With no state limits ε sizes the ellipsoids and nothing else, so it may be left out. */
  private static final double IDLE_VIOLATION = 0.05;

  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final Section section;
  private final InputLimitsReader input;

  LimitsReader(Section section) {
    this.section = section;
    section.require("input", "the actuators' min and max");
    input = new InputLimitsReader(section.section("input", "input"));
  }

  /** Returns the number of inputs that the limits suggest, or 0. */
  int inputHint() {
    return input.inputHint();
  }

  /** Reads the limits. After an error, stand-ins keep the other checks going. */
  Limits read(int states, int inputs, int outputs) {
    Limits limits = input.read(inputs, IDLE_VIOLATION);
    if (section.has("state") || section.has("output") || section.has("linear")) {
      section.require(
          "violation", "ε, the chance at each step that the state may break its limits");
    }
    limits =
        section.apply("violation", limits, (known, value) -> known.withViolation(value.number()));
    limits =
        section.apply(
            "risk", limits, (known, value) -> known.withRisk(value.choice(List.of(Risk.values()))));
    limits =
        withBox(limits, section.section("state", "range"), states, "state", limits::withStateBox);
    limits =
        withBox(
            limits, section.section("output", "range"), outputs, "output", limits::withOutputBox);
    List<Section> linear = section.sections("linear", "linear", Sizes.LINEAR_LIMITS);
    for (int i = 0; i < linear.size(); i++) {
      limits = withLinear(limits, linear.get(i), "linear" + (i + 1), states);
    }
    return limits;
  }

  private static Limits withBox(
      Limits limits,
      Section box,
      int size,
      String noun,
      BiFunction<double[], double[], Limits> change) {
    double[] min =
        box.read("min", value -> value.vector(size, noun, -INFINITY))
            .orElse(Vec.filled(size, -INFINITY));
    double[] max =
        box.read("max", value -> value.vector(size, noun, INFINITY))
            .orElse(Vec.filled(size, INFINITY));
    return size == 0 ? limits : box.attempt("max", () -> change.apply(min, max)).orElse(limits);
  }

  private static Limits withLinear(Limits limits, Section entry, String defaultName, int states) {
    entry.require("row", "the limit is on row·x");
    String name = entry.read("name", Value::text).orElse(defaultName);
    double min = entry.read("min", Value::number).orElse(-INFINITY);
    double max = entry.read("max", Value::number).orElse(INFINITY);
    return entry.apply(
        "row",
        limits,
        (known, value) ->
            known.withLinear(name, value.vector(states, "state", Double.NaN), min, max));
  }
}
