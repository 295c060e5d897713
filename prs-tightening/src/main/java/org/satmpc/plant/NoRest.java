package org.satmpc.plant;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.text.Text;

/** Says why a plant has no steady state inside its constraints, and what would give it one. */
public final class NoRest {
  private static final String NONE = "No steady state lies strictly inside the limits";

  private NoRest() {}

  /** Gives the reason if the limits themselves are at fault, so that no tube can help. */
  public static Optional<String> underAnyTube(AugmentedModel model, List<Constraint> constraints) {
    return ofBare(SteadyStates.of(model, constraints).without(limit -> true));
  }

  /** Tells whether there is no admissible steady state, and so no controller. */
  public static boolean holds(AugmentedModel model, List<Constraint> constraints) {
    return !SteadyStates.of(model, constraints).hasAdmissible();
  }

  static String explain(SteadyStates steady) {
    return ofBare(steady.without(limit -> true)).orElseGet(() -> ofTightened(steady));
  }

  private static Optional<String> ofBare(SteadyStates steady) {
    if (steady.hasAdmissible()) {
      return Optional.empty();
    }
    List<String> pinned =
        IntStream.range(0, steady.lower().length)
            .filter(
                i ->
                    steady.rows().rowNorms()[i] == 0
                        && !(steady.lower()[i] <= 0 && steady.upper()[i] >= 0))
            .mapToObj(i -> pinned(steady.constraints().get(i), steady.centre()))
            .toList();
    return Optional.of(
        pinned.isEmpty()
            ? NONE + conflict(steady) + "Widen those limits, or check plant.offset."
            : NONE
                + ": "
                + String.join("; ", pinned)
                + ".\n"
                + "Feedback needs room on both sides of a resting value. Widen those limits, or"
                + " check plant.offset.");
  }

  /** Describes a value that is the same at every steady state. */
  private static String pinned(Constraint limit, double[] centre) {
    double value = limit.value(centre, new double[limit.perLoad().length]) * limit.scale();
    double nearest =
        Math.abs(value - limit.min()) < Math.abs(value - limit.max()) ? limit.min() : limit.max();
    boolean onIt = Math.abs(value - nearest) <= limit.scale() * 1e-4;
    return limit.name()
        + " can rest only at "
        + (onIt
            ? Text.number(nearest) + ", which is on its limit"
            : Text.number(Math.abs(value) < 1e-12 * limit.scale() ? 0 : value)
                + ", which is beyond its limit of "
                + Text.number(nearest));
  }

  private static String ofTightened(SteadyStates steady) {
    for (Constraint limit : steady.constraints()) {
      if (limit.isInput() && !(limit.lower() < limit.upper())) {
        return "The headroom of "
            + limit.name()
            + ", "
            + Text.number(limit.upperMargin(0))
            + ", takes its whole range and leaves the planner none.\n"
            + "Such a tube can be computed, but no controller runs on it. Lower tube."
            + (limit.name().endsWith(" rate") ? "rateHeadroom." : "headroom.");
      }
    }
    boolean headroom = steady.without(Constraint::isInput).hasAdmissible();
    boolean margins = steady.without(limit -> !limit.isInput()).hasAdmissible();
    return NONE
        + " once the margins and headroom are taken off"
        + conflict(steady)
        + "Widen those limits"
        + (headroom ? ", or lower tube.headroom" : "")
        + (margins ? ", or choose a tube with smaller margins" : "")
        + ".";
  }

  private static String conflict(SteadyStates steady) {
    double[] marks = new double[steady.lower().length];
    var unused = steady.find(marks);
    List<String> names = steady.names(marks);
    return ": the plant cannot rest within "
        + String.join(" and ", names)
        + (names.size() > 1 ? " together" : "")
        + ".\n";
  }
}
