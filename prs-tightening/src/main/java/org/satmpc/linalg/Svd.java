package org.satmpc.linalg;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** M = U diag(values) Vᵀ with square U and V, and values in descending order. */
public record Svd(Mat u, double[] values, Mat v) {
  /** Decomposes a finite matrix. */
  public static Svd of(Mat matrix) {
    var svd = DecompositionFactory_DDRM.svd(matrix.rows(), matrix.cols(), true, true, false);
    if (!svd.decompose(matrix.toEjml())) {
      throw new IllegalStateException("The singular value decomposition did not converge.");
    }
    DMatrixRMaj u = svd.getU(null, false);
    DMatrixRMaj w = svd.getW(null);
    DMatrixRMaj v = svd.getV(null, false);
    org.ejml.dense.row.SingularOps_DDRM.descendingOrder(u, false, w, v, false);
    return new Svd(Mat.of(u), Vec.of(Math.min(w.numRows, w.numCols), i -> w.get(i, i)), Mat.of(v));
  }

  /** Counts the singular values above a threshold. */
  public int rank(double threshold) {
    return (int) Arrays.stream(values).filter(value -> value > threshold).count();
  }

  /** Returns the pseudo-inverse that keeps the first {@code rank} singular values. */
  public Mat pseudoInverse(int rank) {
    return v.block(0, 0, v.rows(), rank)
        .scaleCols(Vec.reciprocal(values))
        .times(u.block(0, 0, u.rows(), rank).t());
  }

  /** Returns orthonormal columns for the directions beyond the first {@code rank}. */
  public Mat nullSpace(int rank) {
    return v.block(0, rank, v.rows(), v.cols() - rank);
  }
}
