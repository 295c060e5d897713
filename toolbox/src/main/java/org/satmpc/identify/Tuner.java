package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.satmpc.control.ControllerSettings;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.error.NoSolutionException;
import org.satmpc.filter.ErrorModel;
import org.satmpc.filter.SteadyFilter;
import org.satmpc.identify.ProblemText.Draft;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.robust.ModelSet;
import org.satmpc.study.Study;

/** Calms a problem's loop until it is robust, and tries that the problem runs. */
final class Tuner {
  /**
   * The factors on Q, and on the sensors' variances, to try. A larger variance keeps the promise
   * true.
   */
  private static final double[][] FACTORS = {
    {1, 1}, {0.25, 1}, {0.25, 8}, {0.06, 8}, {0.06, 100}, {0.01, 100}, {0.01, 1e4}, {4, 1}, {30, 1}
  };

  private static final double[] REACHES = {1, 10, Double.POSITIVE_INFINITY};
  private static final int TRIAL_STEPS = 20;

  private final ProblemText text;

  /** By the sensors' variance, which is all that a try changes of a filter. */
  private final Map<Double, SteadyFilter> filters = new HashMap<>();

  /**
   * A problem to write.
   *
   * @param warnings what the user must know about it
   */
  record Tuned(Draft draft, List<String> warnings) {}

  Tuner(ProblemText text) {
    this.text = text;
  }

  Tuned tune(Draft draft) {
    String cause = "";
    for (Optional<Uncertainty> set : List.of(draft.set(), Optional.<Uncertainty>empty())) {
      List<Draft> drafts =
          Arrays.stream(FACTORS)
              .map(
                  factors ->
                      draft.with(
                          noisier(draft, factors[1]), draft.weights().withQTimes(factors[0]), set))
              .toList();
      Optional<Draft> robust = drafts.stream().filter(this::isRobust).findFirst();
      List<String> warnings = new ArrayList<>();
      if (set.isEmpty()) {
        warnings.add(
            "The problem has no plant.uncertainty, since it does not run with it: " + cause);
      }
      if (robust.isEmpty()) {
        warnings.add(
            "No weights were found that give sound margins. satmpc run shows how thin they are.");
      }
      for (double reach : REACHES) {
        Draft chosen = robust.orElse(drafts.get(0)).withReach(reach);
        Optional<String> refusal =
            Study.refusal(() -> text.parse(chosen).withSimulation(1, TRIAL_STEPS, 1));
        if (refusal.isEmpty()) {
          if (reach > 1) {
            warnings.add(
                "The margins do not fit within the log's range, so the output limits are "
                    + (Double.isFinite(reach) ? "wider." : "left open."));
          }
          return new Tuned(chosen, warnings);
        }
        cause = refusal.get();
      }
    }
    return new Tuned(
        draft,
        List.of(
            "The problem does not run within the log's ranges. Edit its limits first: " + cause));
  }

  private static double[] noisier(Draft draft, double factor) {
    int first = draft.weights().r().length;
    int last = first + draft.weights().q().length;
    return Vec.of(
        draft.variances().length,
        i -> draft.variances()[i] * (i >= first && i < last ? factor : 1));
  }

  private boolean isRobust(Draft draft) {
    try {
      ProblemSpec problem = text.parse(draft);
      ControllerSettings settings = problem.settings();
      AugmentedModel model =
          new AugmentedModel(
              problem.plant(), problem.noise(), problem.limits(), problem.sensors().orElse(null));
      ErrorModel errors =
          new ErrorModel(
              model,
              observed ->
                  filters.computeIfAbsent(
                      observed.sensorNoise().trace(), noise -> SteadyFilter.of(observed)));
      return new ModelSet(
              errors,
              problem.limits(),
              Mat.of(settings.q()),
              Mat.of(settings.r()),
              Mat.of(settings.move()))
          .isRobust();
    } catch (InvalidProblemException | NoSolutionException unusable) {
      return false;
    }
  }
}
