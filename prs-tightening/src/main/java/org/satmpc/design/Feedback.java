package org.satmpc.design;

import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.proof.Design;

/**
 * What the user has said about K and P.
 *
 * @param lqr K is the LQR gain for the three weights
 * @param minLambda P minimises λ
 */
public record Feedback(
    @Nullable Mat gain,
    @Nullable Mat shape,
    boolean lqr,
    boolean minLambda,
    Mat q,
    Mat r,
    Mat move) {
  /** Rounding can put a chain of integrators this far outside the unit circle. */
  private static final double GROWING = 1 + 1e-6;

  Feedback withGain(@Nullable Mat other, boolean fromLqr) {
    return new Feedback(other, shape, fromLqr, minLambda, q, r, move);
  }

  Feedback withShape(@Nullable Mat other, boolean forLambda) {
    return new Feedback(gain, other, lqr, forLambda, q, r, move);
  }

  Feedback withWeights(Mat state, Mat input, Mat change) {
    return new Feedback(gain, shape, lqr, minLambda, state, input, change);
  }

  boolean isFree() {
    return gain == null && shape == null && !lqr && !minLambda;
  }

  /** Returns the LQR gain. K has no memory, so a move weight counts as a weight on the input. */
  Mat lqrGain(AugmentedModel model) {
    return lqrGain(model.plant(), model.stateWeight(q));
  }

  Mat lqrGain(ScaledPlant plant, Mat weight) {
    return plant.unscaleGain(
        Regulator.of(plant, weight, r.plus(move), move.times(0)).later().gain());
  }

  /** Puts back, for all states, the parts of a design that the user fixed. */
  Design overriding(Design design, AugmentedModel model) {
    return new Design(
        gain != null ? gain : lqr ? lqrGain(model) : design.gain(),
        shape != null ? shape : design.shape());
  }

  /** Tells whether the user's gain leaves a mode that grows. */
  boolean leavesUnstable(ScaledPlant plant) {
    return gain != null
        && Stability.dominant(plant.a().plus(plant.b().times(plant.scaleGain(gain)))).radius()
            > GROWING;
  }

  /** Returns a line on what may be wrong with the user's gain, or nothing. */
  String hint(ScaledPlant plant) {
    if (leavesUnstable(plant)) {
      return "With this tube.gain, A + BK is unstable. The feedback is u = v + Ke, so a gain from"
          + " dlqr needs a minus sign.\n";
    }
    return lqr ? "The LQR gain may saturate too easily; a larger controller.R lowers it.\n" : "";
  }
}
