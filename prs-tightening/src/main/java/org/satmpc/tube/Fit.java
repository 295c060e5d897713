package org.satmpc.tube;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.satmpc.bound.Promise;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.model.Risk;
import org.satmpc.model.StateLimit;
import org.satmpc.text.Text;

/** Checks that a tube leaves room between its limits, and finds what would if it does not. */
final class Fit {
  private static final int SUGGESTIONS = 2;
  private static final int TRIAL_STEPS = 1000;
  private static final int SAMPLED_TRIAL_STEPS = 200;

  private Fit() {}

  /** The ultimate margins on a limit's two sides; 0 for a missing side. */
  private record Need(StateLimit limit, double upper, double lower) {
    double width() {
      return limit.max() - limit.min();
    }

    /** Returns the share of the width that the margins take. */
    double share() {
      return Double.isFinite(upper + lower) ? (upper + lower) / width() : Double.POSITIVE_INFINITY;
    }

    String margins() {
      String above = Text.number(upper, 3);
      String below = Text.number(lower, 3);
      if (Double.isInfinite(width())) {
        return Text.number(upper + lower, 3);
      }
      return above.equals(below)
          ? above + " on each side"
          : above + " above and " + below + " below";
    }
  }

  private record Option(String words, TubeDesign design) {}

  private static List<Need> needs(Tube tube) {
    Map<String, Need> needs = new LinkedHashMap<>();
    for (Face face : tube.faces()) {
      double margin = face.ultimateMargin();
      needs.merge(
          face.limit().name(),
          new Need(face.limit(), face.isUpper() ? margin : 0, face.isUpper() ? 0 : margin),
          (a, b) -> new Need(a.limit(), a.upper() + b.upper(), a.lower() + b.lower()));
    }
    return List.copyOf(needs.values());
  }

  static boolean fits(Tube tube) {
    return needs(tube).stream().allMatch(need -> need.share() < 1);
  }

  /** Throws, with advice, unless the tube fits. */
  static void require(TubeDesign design, Tube tube) {
    if (fits(tube)) {
      return;
    }
    Need worst = needs(tube).stream().max(Comparator.comparingDouble(Need::share)).orElseThrow();
    String name = worst.limit().name();
    String problem =
        Double.isFinite(worst.share())
            ? name
                + " needs a margin of "
                + worst.margins()
                + ", but its limits are "
                + Text.number(worst.width())
                + " apart, which is "
                + Text.number(worst.upper() + worst.lower() - worst.width(), 3)
                + " too little."
            : "no finite margin holds for "
                + name
                + ", because saturation is too likely over the steps of the promise.";
    List<String> advice =
        options(design).stream()
            .map(option -> tryOut(option, name))
            .flatMap(Optional::stream)
            .limit(SUGGESTIONS)
            .toList();
    throw new NoSolutionException(
        "The tube does not fit: "
            + problem
            + "\n"
            + design.feedback().hint(design.problem().scaled())
            + (advice.isEmpty()
                ? "No other method, headroom or violation probability that was tried fits. Widen"
                    + " the limits, reduce the noise, or use a stronger actuator."
                : String.join("\n", advice)));
  }

  private static Optional<String> tryOut(Option option, String name) {
    try {
      return Optional.of(option.design().computeUnchecked())
          .filter(Fit::fits)
          .flatMap(
              tube ->
                  needs(tube).stream().filter(need -> need.limit().name().equals(name)).findFirst())
          .map(need -> option.words() + " fits: " + name + " needs " + need.margins() + ".");
    } catch (NoSolutionException noTube) {
      return Optional.empty();
    }
  }

  /** Lists changes to try, from those that give up nothing to those that weaken the promise. */
  private static List<Option> options(TubeDesign design) {
    TubeProblem tubeProblem = design.problem();
    TubeMethod method = tubeProblem.method();
    boolean forEver = tubeProblem.steps() == Promise.FOR_EVER;
    List<Option> options = new ArrayList<>();
    if (method == TubeMethod.MARKOV_OPEN_LOOP || method == TubeMethod.MARKOV_EFFECTIVE) {
      options.add(new Option("tube.method: markov", design.method(TubeMethod.MARKOV)));
    }
    if (!design.feedback().isFree()) {
      options.add(new Option("Leaving out tube.gain and tube.shape", design.withFreeFeedback()));
    }
    if (method != TubeMethod.GAUSSIAN && tubeProblem.noise().law() == Noise.Law.GAUSSIAN) {
      options.add(
          new Option(
              "If the noise is Gaussian, tube.method: gaussian",
              design.method(TubeMethod.GAUSSIAN)));
    }
    double[] half = design.halfRanges();
    double[] more =
        Vec.of(
            half.length,
            i ->
                Math.max(
                    tubeProblem.headroom()[i], Double.parseDouble(Text.number(0.8 * half[i], 3))));
    String headroom =
        Arrays.stream(more)
            .mapToObj(m -> Text.number(m, 6))
            .collect(Collectors.joining(", ", "tube.headroom: [", "]"));
    if (!Arrays.equals(more, tubeProblem.headroom())) {
      options.add(new Option(headroom, design.headroom(more)));
    }
    if (method != TubeMethod.SAMPLED) {
      int steps = Math.min(tubeProblem.steps(), SAMPLED_TRIAL_STEPS);
      options.add(
          new Option(
              "If the noise follows the declared law, tube.method: sampled with tube.steps: "
                  + steps,
              design.method(TubeMethod.SAMPLED).steps(steps)));
    }
    int fewer = forEver ? TRIAL_STEPS : tubeProblem.steps() / 10;
    if (fewer >= 10) {
      options.add(new Option("tube.steps: " + fewer, design.steps(fewer)));
    }
    if (tubeProblem.limits().risk() == Risk.JOINT && method.markovBound().isEmpty()) {
      options.add(
          new Option(
              "limits.risk: each", design.withLimits(tubeProblem.limits().withRisk(Risk.EACH))));
    }
    double violation =
        Math.min(0.5, Double.parseDouble(Text.number(5 * tubeProblem.limits().violation(), 2)));
    TubeDesign bolder = design.withLimits(tubeProblem.limits().withViolation(violation));
    if (violation > tubeProblem.limits().violation()) {
      options.add(new Option("limits.violation: " + Text.number(violation), bolder));
      options.add(
          new Option(
              "limits.violation: " + Text.number(violation) + " with " + headroom,
              bolder.headroom(more)));
    }
    return options;
  }
}
