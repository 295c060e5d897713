package org.satmpc.estimator;

import java.util.Arrays;
import org.satmpc.filter.Observed;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.StateSpace;

/**
 * Carries an estimate from one model of a plant to another, whose states may mean something else.
 * The new estimate predicts the same outputs under the last input, the nearest ones above all.
 */
final class HandOver {
  /** The outputs of each step count this much less than those of the step before. */
  private static final double FADING = 0.85;

  /** Against them, staying at the old state counts this much. It decides what no output shows. */
  private static final double INERTIA = 1e-4;

  private static final int STEPS = 30;

  private HandOver() {}

  static void carry(
      Estimator from, AugmentedModel old, Estimator to, AugmentedModel model, double[] input) {
    StateSpace space = model.space();
    int n = space.plantStates();
    int q = space.unmeasured();
    Vec.copy(
        n == from.plantStates ? Arrays.copyOf(from.state, n) : model.given().operatingState(),
        to.state);
    Arrays.fill(to.loads, 0);
    int[] theirs = old.space().lineStart();
    int[] mine = space.lineStart();
    for (int signal = 0; signal + 1 < mine.length; signal++) {
      int load = signal - input.length;
      // The lines of measured disturbances count from their operating values.
      double shift =
          load < 0
              ? 0
              : old.given().operatingDisturbance()[load]
                  - model.given().operatingDisturbance()[load];
      double now = load < 0 ? input[signal] : from.loads[old.space().unmeasured() + load];
      for (int place = mine[signal]; place < mine[signal + 1]; place++) {
        to.state[place] =
            shift
                + (theirs[signal] == theirs[signal + 1]
                    ? now
                    : from.state[
                        Math.min(theirs[signal] + place - mine[signal], theirs[signal + 1] - 1)]);
      }
      if (load >= 0) {
        to.loads[q + load] = now + shift;
      }
    }
    if (!model.needsFilter()) {
      return;
    }
    Observed observed = Observed.of(model);
    int outputs = model.given().outputs();
    double[] misses = outputs(from, input);
    Vec.addScaled(-1, outputs(to, input), misses);
    double[] weights =
        Vec.of(
            misses.length,
            i ->
                Math.pow(FADING, Math.floorDiv(i, outputs))
                    / model.outputView().unit()[i % outputs]);
    Mat seen = space.c().block(0, 0, outputs, n).beside(space.f().block(0, 0, outputs, q));
    Mat effect = Mat.zeros(0, n + q);
    for (int step = 0; step < STEPS; step++, seen = seen.times(observed.a())) {
      effect = effect.above(seen);
    }
    // A state that is measured stays as it is.
    double[] unit = Vec.of(n + q, i -> i < n && model.sensors().isEmpty() ? 0 : observed.unit()[i]);
    Mat scaled = effect.scaleRows(weights).scaleCols(unit);
    double[] change =
        scaled
            .t()
            .outer()
            .plusIdentity(INERTIA * INERTIA)
            .solve(scaled.t().times(Mat.column(misses).scaleRows(weights)))
            .scaleRows(unit)
            .t()
            .row(0);
    for (int i = 0; i < change.length && Vec.isFinite(change); i++) {
      (i < n ? to.state : to.loads)[i < n ? i : i - n] += change[i];
    }
  }

  /** Returns an estimate's outputs from now on, step after step. */
  private static double[] outputs(Estimator estimator, double[] input) {
    double[] state = estimator.state;
    double[] step = new double[estimator.stepper.space().c().rows()];
    double[] all = new double[STEPS * step.length];
    for (int k = 0; k < STEPS; k++) {
      estimator.stepper.outputs(state, estimator.loads, step);
      System.arraycopy(step, 0, all, k * step.length, step.length);
      double[] next = new double[state.length];
      estimator.stepper.addStep(state, input, estimator.loads, next);
      state = next;
    }
    return all;
  }
}
