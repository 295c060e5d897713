package org.satmpc.linalg;

/** The matrix exponential, by a Padé approximant with scaling and squaring. */
public final class Exponential {
  /** With ‖X‖ ≤ 1/2 this order is exact to rounding (Moler and Van Loan, 2003). */
  private static final int ORDER = 7;

  private Exponential() {}

  /**
   * Returns exp(M). The squaring works on exp(X) − I, so a slow mode is not rounded away against
   * the identity when a fast one forces many halvings.
   */
  public static Mat of(Mat matrix) {
    int size = matrix.rows();
    int halvings = Math.max(0, Math.getExponent(matrix.maxAbs() * size) + 2);
    Mat x = matrix.times(Math.scalb(1.0, -halvings));
    Mat even = Mat.identity(size);
    Mat odd = Mat.zeros(size, size);
    Mat term = even;
    for (int k = 1; k <= ORDER; k++) {
      term = term.times(x).times((ORDER - k + 1.0) / (k * (2.0 * ORDER - k + 1)));
      if (k % 2 == 0) {
        even = even.plus(term);
      } else {
        odd = odd.plus(term);
      }
    }
    Mat excess = even.minus(odd).solve(odd.times(2));
    for (int i = 0; i < halvings; i++) {
      // (I + E)² − I = E² + 2E
      excess = excess.times(excess).plus(2, excess);
    }
    return excess.plusIdentity(1);
  }
}
