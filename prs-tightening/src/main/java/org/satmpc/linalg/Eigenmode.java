package org.satmpc.linalg;

import java.util.ArrayList;
import java.util.List;
import org.ejml.data.Complex_F64;

/**
 * An eigenvalue of A, with rows W such that ‖WAx‖ = |λ|·‖Wx‖: a left eigenvector, or the two parts
 * of a complex one.
 */
public record Eigenmode(double real, double imaginary, Mat rows) {
  /** Rounding splits a repeated eigenvalue by up to this much. */
  private static final double SPLIT = 1e-5;

  private static final double SINGULAR = 1e-12;

  public double magnitude() {
    return Math.hypot(real, imaginary);
  }

  /** Lists the integrators of a well scaled A, and the modes that clearly grow. */
  public static List<Eigenmode> notDecaying(Mat a) {
    List<Eigenmode> modes = new ArrayList<>();
    Svd atOne = Svd.of(a.t().plusIdentity(-1));
    for (double[] row : atOne.nullSpace(atOne.rank(SINGULAR)).t().toArray()) {
      modes.add(new Eigenmode(1, 0, Mat.column(row).t()));
    }
    for (Complex_F64 value : Stability.eigenvalues(a)) {
      if (value.getMagnitude() > 1 + SPLIT && value.imaginary >= 0) {
        modes.add(of(a, value.real, value.imaginary));
      }
    }
    return modes;
  }

  private static Eigenmode of(Mat a, double real, double imaginary) {
    int n = a.rows();
    Mat shifted = a.t().plusIdentity(-real);
    if (imaginary == 0) {
      return new Eigenmode(real, 0, Svd.of(shifted).nullSpace(n - 1).t());
    }
    // (Aᵀ − λI)(p + iq) = 0, in real numbers
    Mat turn = Mat.identity(n).times(imaginary);
    Mat both =
        Svd.of(shifted.beside(turn).above(turn.times(-1).beside(shifted))).nullSpace(2 * n - 1).t();
    return new Eigenmode(real, imaginary, both.block(0, 0, 1, n).above(both.block(0, n, 1, n)));
  }

  /** Tells whether a matrix, in any units, has an eigenvalue at 1. */
  public static boolean hasIntegrator(Mat a) {
    return !(Stability.dominant(a.plusIdentity(-1).inverse()).radius() < 1e10);
  }
}
