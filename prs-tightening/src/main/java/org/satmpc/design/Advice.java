package org.satmpc.design;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.satmpc.bound.Promise;
import org.satmpc.error.NoSolutionException;
import org.satmpc.model.Risk;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.NoRest;
import org.satmpc.proof.Fit;
import org.satmpc.proof.Method;
import org.satmpc.proof.ProvenTube;
import org.satmpc.proof.TubeProblem;
import org.satmpc.text.Text;

/**
 * Finds settings that would mend a design. Each is computed, and checked for a controller, before
 * it is printed.
 */
final class Advice {
  private static final int SUGGESTIONS = 2;
  private static final int SAMPLED_TRIAL_STEPS = 200;

  /** Each sampled path first lets the filter settle, which would take minutes for a slower one. */
  private static final int SAMPLED_SETTLING = 2048;

  private Advice() {}

  private record Option(String words, TubeRequest design) {}

  /** Explains a tube that does not fit. */
  static NoSolutionException forMisfit(TubeRequest design, ProvenTube tube) {
    requireRest(design.problem());
    Fit.Need worst = Fit.worst(tube);
    return new NoSolutionException(
        "The tube does not fit: "
            + worst.shortfall()
            + "\n"
            + design.feedback().hint(tube.loop().model().plant())
            + tryOut(options(design, tube), worst.limit().name()));
  }

  /** No setting of the tube helps a plant that cannot rest inside its bare limits. */
  private static void requireRest(TubeProblem given) {
    TubeProblem problem = given.centred();
    AugmentedModel model = problem.model();
    NoRest.underAnyTube(
            model,
            problem.constraints(
                model, new double[problem.sides().size()], new double[model.limits().size()]))
        .ifPresent(
            reason -> {
              throw new NoSolutionException(reason);
            });
  }

  private static String tryOut(List<Option> options, String limit) {
    List<String> advice =
        options.stream()
            .flatMap(
                option ->
                    working(option.design())
                        .map(
                            tube ->
                                option.words()
                                    + " fits: "
                                    + limit
                                    + " needs "
                                    + Fit.of(tube, limit).margins()
                                    + ".")
                        .stream())
            .limit(SUGGESTIONS)
            .toList();
    return advice.isEmpty()
        ? "No other setting that was tried gives a controller. Widen the limits, reduce the noise,"
            + " or use a stronger actuator."
        : String.join("\n", advice);
  }

  private static Optional<ProvenTube> working(TubeRequest design) {
    try {
      return Optional.of(design.computeUnchecked()).filter(Fit::leavesARest);
    } catch (NoSolutionException noTube) {
      return Optional.empty();
    }
  }

  /** Lists changes to try, from those that give up nothing to those that weaken the promise. */
  private static List<Option> options(TubeRequest design, ProvenTube misfit) {
    TubeProblem problem = design.problem();
    Method method = problem.method();
    List<Option> options = new ArrayList<>();
    if (method == Method.MARKOV_OPEN_LOOP || method == Method.MARKOV_EFFECTIVE) {
      options.add(new Option("tube.method: markov", design.method(Method.MARKOV)));
    }
    if (!design.feedback().isFree()) {
      options.add(new Option("Leaving out tube.gain and tube.shape", design.withFreeFeedback()));
    }
    if (method != Method.GAUSSIAN && problem.isGaussian()) {
      options.add(
          new Option(
              "If the noise is Gaussian, tube.method: gaussian", design.method(Method.GAUSSIAN)));
    }
    if (design.hasHeadroom()) {
      options.add(
          new Option(
              "Leaving out tube.headroom"
                  + (problem.headroom().length > problem.plant().inputs()
                      ? " and tube.rateHeadroom"
                      : ""),
              design.withFreeHeadroom()));
    }
    if (method != Method.SAMPLED
        && misfit.loop().errors().filter().stream()
            .allMatch(filter -> filter.settlingSteps() <= SAMPLED_SETTLING)) {
      int steps = Math.min(problem.steps(), SAMPLED_TRIAL_STEPS);
      options.add(
          new Option(
              "If the noise follows the declared law, tube.method: sampled with tube.steps: "
                  + steps,
              design.method(Method.SAMPLED).steps(steps)));
    }
    int fewer = problem.steps() / 10;
    if (problem.steps() != Promise.FOR_EVER && fewer >= 10) {
      options.add(new Option("tube.steps: " + fewer, design.steps(fewer)));
    }
    if (problem.limits().risk() == Risk.JOINT
        && (method == Method.MARKOV || method.markovBound().isEmpty())) {
      options.add(
          new Option("limits.risk: each", design.withLimits(problem.limits().withRisk(Risk.EACH))));
    }
    double violation =
        Math.min(0.5, Double.parseDouble(Text.number(5 * problem.limits().violation(), 2)));
    TubeRequest bolder = design.withLimits(problem.limits().withViolation(violation));
    if (violation > problem.limits().violation()) {
      options.add(new Option("limits.violation: " + Text.number(violation), bolder));
      if (design.hasHeadroom()) {
        options.add(
            new Option(
                "limits.violation: " + Text.number(violation) + " with no tube.headroom",
                bolder.withFreeHeadroom()));
      }
    }
    return options;
  }
}
