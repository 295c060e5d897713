package org.satmpc.problem;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Risk;

/** Reads {@code limits}. */
final class LimitsReader {
  /**
   * With no state limits under it, ε sizes the ellipsoids and nothing else, so it may be left out.
   */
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

    limits =
        section.apply("violation", limits, (known, value) -> known.withViolation(value.number()));
    limits =
        section.apply(
            "risk", limits, (known, value) -> known.withRisk(value.choice(List.of(Risk.values()))));
    Box state = new Box(section.section("state", "box"), states, "state");
    Box output = new Box(section.section("output", "box"), outputs, "output");
    limits = state.addTo(limits, Limits::withStateBox, Limits::withStateViolation);
    limits = output.addTo(limits, Limits::withOutputBox, Limits::withOutputViolation);
    List<Section> linear = section.sections("linear", "linear", Sizes.LINEAR_LIMITS);
    for (int i = 0; i < linear.size(); i++) {
      limits = withLinear(limits, linear.get(i), "linear" + (i + 1), states);
    }
    if ((section.has("state") && !state.hasItsOwn())
        || (section.has("output") && !output.hasItsOwn())
        || linear.stream()
            .anyMatch(
                entry ->
                    entry
                        .value("violation")
                        .filter(own -> !own.is("null") && !own.is("none"))
                        .isEmpty())) {
      section.require(
          "violation", "ε, the chance at each step that the state may break its limits");
    }
    return limits;
  }

  private interface Ranges {
    Limits addTo(Limits limits, double[] min, double[] max);
  }

  /** The limits on single states, or on outputs. */
  private static final class Box {
    private final Section keys;
    private final double[] min;
    private final double[] max;
    private final Optional<double[]> violation;

    Box(Section keys, int size, String noun) {
      this.keys = keys;
      min =
          keys.read("min", value -> value.vector(size, noun, -INFINITY))
              .filter(side -> size > 0)
              .orElse(Vec.filled(size, -INFINITY));
      max =
          keys.read("max", value -> value.vector(size, noun, INFINITY))
              .filter(side -> size > 0)
              .orElse(Vec.filled(size, INFINITY));
      violation = keys.read("violation", value -> value.vector(size, noun, Double.NaN));
    }

    Limits addTo(Limits limits, Ranges ranges, BiFunction<Limits, double[], Limits> chances) {
      if (min.length == 0) {
        return limits;
      }
      Limits boxed = keys.attempt("max", () -> ranges.addTo(limits, min, max)).orElse(limits);
      return violation
          .flatMap(own -> keys.attempt("violation", () -> chances.apply(boxed, own)))
          .orElse(boxed);
    }

    /** Tells whether each limited entry has an ε of its own, unless an error hides that. */
    boolean hasItsOwn() {
      return violation
          .map(
              own ->
                  IntStream.range(0, min.length)
                      .noneMatch(
                          i ->
                              Double.isNaN(own[i])
                                  && (Double.isFinite(min[i]) || Double.isFinite(max[i]))))
          .orElse(keys.has("violation"));
    }
  }

  private static Limits withLinear(Limits limits, Section entry, String defaultName, int states) {
    entry.require("row", "the limit is on row·x");
    String name = entry.read("name", Value::text).orElse(defaultName);
    double min = entry.read("min", Value::number).orElse(-INFINITY);
    double max = entry.read("max", Value::number).orElse(INFINITY);
    double violation = entry.read("violation", Value::number).orElse(Double.NaN);
    return entry.apply(
        "row",
        limits,
        (known, value) ->
            known.withLinear(name, value.vector(states, "state", Double.NaN), min, max, violation));
  }
}
