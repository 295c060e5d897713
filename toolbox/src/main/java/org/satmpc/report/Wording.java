package org.satmpc.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.satmpc.model.Noise;
import org.satmpc.model.Risk;
import org.satmpc.model.StateLimit;
import org.satmpc.sim.Summary;
import org.satmpc.study.Study;
import org.satmpc.study.Verdict;
import org.satmpc.text.Text;
import org.satmpc.tube.Tube;

/** The sentences that the terminal and the reports share. */
final class Wording {

  private Wording() {}

  static String percent(double share) {
    return Text.number(100 * share, 3) + "%";
  }

  /** Says what a tube promises. */
  static String promise(Tube tube) {
    if (tube.faces().isEmpty()) {
      return "There are no state limits, so there is nothing to promise about the state.";
    }

    String duration =
        tube.steps().isPresent()
            ? "for " + Text.count(tube.steps().getAsInt(), "step") + " at a time"
            : "for ever";
    return "At each step, "
        + chances(tube)
        + ", "
        + duration
        + "."
        + tube.stepsReason()
            .map(reason -> " Those tube.steps were chosen, because " + reason + ".")
            .orElse("")
        + (tube.plant().unmeasured().isPresent() || !tube.plant().measuredNames().isEmpty()
            ? " It does not cover a step at which a load pushes the plan into a margin; such a step"
                + " is marked as not guaranteed."
            : "");
  }

  /** Says how likely each limit is to hold, the strictest first. */
  private static String chances(Tube tube) {
    List<StateLimit> limits = tube.limits().stateLimits(tube.plant());
    Map<Double, List<String>> own = new TreeMap<>();
    limits.forEach(
        limit ->
            limit
                .violation()
                .ifPresent(
                    violation ->
                        own.computeIfAbsent(violation, key -> new ArrayList<>())
                            .add(limit.name())));
    List<String> clauses = new ArrayList<>();
    own.forEach(
        (violation, names) ->
            clauses.add(
                "each side of " + String.join(" and of ", names) + " holds" + likely(violation)));
    if (limits.stream().anyMatch(limit -> limit.violation().isEmpty())) {
      String other = own.isEmpty() ? "" : "other ";
      clauses.add(
          (tube.limits().risk() == Risk.JOINT
                  ? "all " + other + "state limits hold"
                  : "each side of each " + other + "state limit holds")
              + likely(tube.limits().violation()));
    }
    return String.join(", and ", clauses);
  }

  private static String likely(double violation) {
    return " with probability at least " + Text.number(100 * (1 - violation), 10) + "%";
  }

  /** Says what the promise assumes. */
  static String assumption(Tube tube) {
    String noise =
        switch (tube.method()) {
          case MARKOV, MARKOV_OPEN_LOOP, MARKOV_EFFECTIVE ->
              "zero-mean noise of any law within the stated covariance";
          case GAUSSIAN -> "independent Gaussian noise of the stated covariance";
          case SAMPLED ->
              (tube.noise().law() == Noise.Law.RECORDED
                      ? "noise like the resampled residuals"
                      : "the declared " + Text.word(tube.noise().law()) + " noise")
                  + " (sampled at "
                  + Text.number(100 * tube.confidence(), 10)
                  + "% confidence)";
        };
    if (tube.filterGain().length == 0) {
      return "An exact model and state, and " + noise + ".";
    }
    return "An exact model, and "
        + noise
        + (tube.sensors().isPresent()
            ? ", in the plant and, white and independent of that, in the sensors"
            : "")
        + (tube.plant().unmeasured().isPresent()
            ? ". The unmeasured disturbances drift as declared, and do not jump"
            : "")
        + ". Whenever the promise starts, the filter's error has zero mean and its settled size.";
  }

  static String observation(Study study) {
    return byLimit(study, Wording::observation);
  }

  /** Says something of the whole study or, where limits have their own ε, of each. */
  private static String byLimit(Study study, Function<Summary, String> sentence) {
    List<String> names = study.limitNames();
    return names.isEmpty()
        ? sentence.apply(study.summary())
        : IntStream.range(0, names.size())
            .mapToObj(i -> names.get(i) + ": " + sentence.apply(study.summary().byLimit().get(i)))
            .collect(Collectors.joining(" "));
  }

  private static String observation(Summary summary) {
    String bound =
        summary.violationUpperBound() < 1
            ? " With 95% confidence, the chance at the worst step is under "
                + percent(summary.violationUpperBound())
                + "."
            : "";
    return summary.violationRate() == 0
        ? "No run broke a limit." + bound
        : "Step "
            + summary.worstStep()
            + " was the worst: "
            + percent(summary.violationRate())
            + " of runs were beyond a limit."
            + bound;
  }

  /** Counts the runs, and the models that shared them. */
  static String size(Study study) {
    int models = study.models().summaries().size();
    return Text.count(study.summary().runs(), "run")
        + " of "
        + Text.count(study.summary().steps(), "step")
        + (models > 1 ? ", on each of " + models + " models" : "");
  }

  static boolean everGuaranteed(Summary summary) {
    return summary.stepsWithoutGuarantee() < (long) summary.runs() * summary.steps();
  }

  /** Judges all steps and, where that is another question, the promise. */
  static String verdict(Study study) {
    if (study.summary().divergedRuns() > 0) {
      return verdict(study.summary());
    }
    return study.tube().faces().isEmpty()
        ? "There is no state or output limit to break."
        : byLimit(study, Wording::verdict);
  }

  private static String verdict(Summary summary) {
    double violation = summary.violation();
    if (summary.divergedRuns() > 0) {
      return "The loop diverged in "
          + summary.divergedRuns()
          + " of "
          + Text.count(summary.runs(), "run")
          + ".";
    }
    Verdict promise = Verdict.ofPromise(summary, violation);
    boolean same =
        summary.stepsWithoutGuarantee() == 0 && promise == Verdict.of(summary, violation);
    if (same || !everGuaranteed(summary)) {
      return violations(summary, violation);
    }
    String observed =
        summary.guaranteedViolationRate() == 0
            ? "no guaranteed step broke a limit."
            : percent(summary.guaranteedViolationRate())
                + " of runs broke a limit while guaranteed, at the worst step.";
    return violations(summary, violation)
        + " The promise is "
        + Text.word(promise)
        + ": "
        + observed;
  }

  private static String violations(Summary summary, double violation) {
    String allowed = "the allowed " + percent(violation);
    return switch (Verdict.of(summary, violation)) {
      case KEPT -> "Violations stay under " + allowed + ".";
      case BROKEN -> "Violations exceed " + allowed + ".";
      case UNDECIDED ->
          "Violations are consistent with "
              + allowed
              + ", but it takes more runs to show that they stay under it.";
    };
  }
}
