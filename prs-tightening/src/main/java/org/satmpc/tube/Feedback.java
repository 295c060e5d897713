package org.satmpc.tube;

import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Mat;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.ScaledPlant;

/**
 * What the user has said about K and P.
 *
 * @param lqr K is the LQR gain for the three weights
 * @param minLambda P minimises λ
 */
record Feedback(
    @Nullable Mat gain,
    @Nullable Mat shape,
    boolean lqr,
    boolean minLambda,
    Mat q,
    Mat r,
    Mat move) {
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
  Mat lqrGain(ScaledPlant plant) {
    return plant.unscaleGain(Regulator.of(plant, q, r.plus(move), move.times(0)).later().gain());
  }
}
