package org.satmpc.identify;

import java.util.Arrays;
import java.util.Optional;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Progress;

/** Chooses gains, lags and dead times wherever they predict about as well as state space. */
final class ModelChoice {
  /** State space must shrink some output's one-step error to this share. */
  private static final double CLEARLY = 0.9;

  private ModelChoice() {}

  static Estimate of(Task task, Records records, Progress progress) {
    progress.report("Fitting gains, lags and dead times", 0);
    ProcessModel readable = ProcessModel.fit(task, records);
    boolean usable = task.order().stream().allMatch(order -> order == readable.plant().states());
    int[] shifts = StateSpaceModel.shifts(readable);
    if (usable
        && !beats(
            new Arx(StateSpaceModel.shifted(records, shifts)).errors,
            readable.errors(),
            Math.sqrt(CLEARLY))) {
      return readable;
    }
    Optional<StateSpaceModel> general = StateSpaceModel.fit(readable, shifts, progress);
    Checks.require(
        usable || general.isPresent(),
        "No model of that order was found. Leave --order out, or raise it.");
    return general
        .filter(
            model -> !usable || beats(charged(model, records), charged(readable, records), CLEARLY))
        .map(Estimate.class::cast)
        .orElse(readable);
  }

  /** Returns the errors with Schwarz's charge for the parameters, which matters in a short log. */
  private static double[] charged(Estimate model, Records records) {
    return Vec.of(
        records.outputs().size(),
        i ->
            Math.exp(
                Estimate.score(model.errors()[i], records.readings(i), model.sizes()[i])
                    / records.readings(i)
                    / 2));
  }

  /** Tells whether some error is under a share of its rival, and their product is smaller too. */
  private static boolean beats(double[] errors, double[] rivals, double share) {
    double[] ratios =
        Vec.of(
            errors.length,
            i -> Math.hypot(errors[i], Estimate.EXACT) / Math.hypot(rivals[i], Estimate.EXACT));
    return Arrays.stream(ratios).anyMatch(ratio -> ratio < share)
        && Arrays.stream(ratios).map(Math::log).sum() < 0;
  }
}
