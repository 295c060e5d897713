package org.satmpc.linalg;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** Growth rates of x⁺ = Mx. */
public final class Stability {
  /** A mode this close to the unit circle counts as on it. */
  private static final double MARGINAL = 1e-9;

  private static final int SQUARINGS = 50;

  private Stability() {}

  /** The spectral radius, and a high power of the matrix, whose rows show the dominant mode. */
  public record Dominant(double radius, Mat power) {
    public boolean isStable() {
      return radius < 1 - MARGINAL;
    }
  }

  /**
   * Finds the dominant mode by Gelfand's formula, ρ = lim ‖Mᵏ‖^(1/k), which needs no eigenvectors.
   */
  public static Dominant dominant(Mat matrix) {
    Mat power = matrix;
    double logRadius = 0;
    for (int i = 0; i < SQUARINGS; i++) {
      double norm = power.maxAbs();
      if (norm == 0) {
        return new Dominant(0, power);
      }
      logRadius += Math.scalb(Math.log(norm), -i);
      power = power.map(x -> Math.abs(x) < 1e-150 * norm ? 0 : x / norm);
      power = power.times(power);
    }
    return new Dominant(Math.exp(logRadius), power);
  }

  /** Lists the eigenvalues of a well scaled matrix, or its radius alone if they do not converge. */
  public static List<Complex_F64> eigenvalues(Mat matrix) {
    var eigen = DecompositionFactory_DDRM.eig(matrix.rows(), false, false);
    return eigen.decompose(matrix.toEjml())
        ? IntStream.range(0, matrix.rows()).mapToObj(eigen::getEigenvalue).toList()
        : List.of(new Complex_F64(dominant(matrix).radius(), 0));
  }

  /** Tells whether some mode grows, by more than rounding can make an integrator. */
  public static boolean grows(Mat matrix) {
    return !(dominant(matrix).radius() < 1 + 1e-6);
  }

  /** Tells whether every mode decays. */
  public static boolean isStable(Mat matrix) {
    Mat power = matrix;
    // A power of norm below 1/e, within 1/MARGINAL steps, settles it early.
    for (double steps = 1; steps < 1 / MARGINAL && power.isFinite(); steps *= 2) {
      if (power.norm() < 0.3) {
        return true;
      }
      power = power.times(power);
    }
    return dominant(matrix).isStable();
  }

  /** Returns orthonormal rows that span what no sequence of inputs can reach. */
  public static Mat unreachable(Mat a, Mat b) {
    int size = a.rows();
    // A − I spans the same Krylov space as A, and keeps the couplings of a fast-sampled plant
    // visible.
    Mat shifted = a.plusIdentity(-1);
    List<double[]> basis = new ArrayList<>();
    for (double[] column : b.t().toArray()) {
      extend(basis, column, 1e-11 * Vec.norm(column));
    }
    for (int i = 0; i < basis.size(); i++) {
      extend(basis, shifted.times(basis.get(i)), 1e-11 * shifted.maxAbs() + 1e-15);
    }
    int reached = basis.size();
    for (double[] axis : Mat.identity(size).toArray()) {
      extend(basis, axis, 0.5 / Math.sqrt(size));
    }
    return Mat.ofRows(basis.subList(reached, basis.size()), size);
  }

  private static void extend(List<double[]> basis, double[] vector, double negligible) {
    for (int pass = 0; pass < 2; pass++) {
      for (double[] known : basis) {
        Vec.addScaled(-Vec.dot(known, vector), known, vector);
      }
    }
    double norm = Vec.norm(vector);
    if (norm > negligible && basis.size() < vector.length) {
      basis.add(Vec.of(vector.length, i -> vector[i] / norm));
    }
  }
}
