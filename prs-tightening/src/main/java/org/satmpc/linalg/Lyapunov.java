package org.satmpc.linalg;

import java.util.Optional;

/** Sums Σ Mᵏ W Mᵏᵀ by Smith's doubling. */
public final class Lyapunov {
  private static final int MAX_DOUBLINGS = 45;

  /** Once ‖Mᵏ‖ is this small, the remaining terms are below rounding. */
  private static final double DECAYED = 1e-10;

  /** The same in any units of the states. */
  private static final double VANISHED = 1e-60;

  private Lyapunov() {}

  /** Solves X = MXMᵀ + W. Empty if M is not stable. */
  public static Optional<Mat> solve(Mat m, Mat w) {
    Mat transposed = m.t();
    // One correction by the residual removes what squaring loses on slow modes.
    return series(transposed, w)
        .flatMap(x -> series(transposed, transposed.around(x).minus(x).plus(w)).map(x::plus));
  }

  private static Optional<Mat> series(Mat transposed, Mat w) {
    Mat sum = w;
    Mat power = transposed;
    for (int i = 0; i < MAX_DOUBLINGS && power.isFinite(); i++) {
      if (power.maxAbs() < DECAYED) {
        return Optional.of(sum).filter(Mat::isFinite);
      }
      sum = sum.plus(power.around(sum));
      power = power.times(power);
    }
    return Optional.empty();
  }

  /** Returns the sum of the first {@code steps} terms, for any M. */
  public static Mat partial(Mat m, Mat w, long steps) {
    Mat sum = Mat.zeros(w.rows(), w.rows());
    Mat block = w;
    Mat power = m.t();
    for (long left = steps; left > 0; left >>= 1) {
      if ((left & 1) == 1) {
        sum = block.plus(power.around(sum));
      }
      block = block.plus(power.around(block));
      power = power.times(power);
      if (left > 1 && power.maxAbs() < VANISHED) {
        return block;
      }
    }
    return sum;
  }
}
