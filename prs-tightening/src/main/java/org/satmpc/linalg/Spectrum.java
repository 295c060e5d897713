package org.satmpc.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** The eigenvalues of a symmetric matrix, unordered, with one eigenvector in each row. */
public record Spectrum(double[] values, Mat vectors) {
  /** Decomposes a symmetric matrix. The values are NaN if that fails. */
  public static Spectrum of(Mat symmetric) {
    int size = symmetric.rows();
    double scale = symmetric.maxAbs();
    if (scale == 0) {
      return new Spectrum(new double[size], Mat.identity(size));
    }
    var eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!Double.isFinite(scale) || !eigen.decompose(symmetric.map(x -> x / scale).toEjml())) {
      return new Spectrum(Vec.filled(size, Double.NaN), Mat.identity(size));
    }
    List<double[]> rows =
        IntStream.range(0, size)
            .mapToObj(i -> Objects.requireNonNull(eigen.getEigenVector(i)).data)
            .toList();
    return new Spectrum(
        Vec.of(size, i -> scale * eigen.getEigenvalue(i).real), Mat.ofRows(rows, size));
  }

  public double max() {
    return Arrays.stream(values).max().orElseThrow();
  }

  public double min() {
    return Arrays.stream(values).min().orElseThrow();
  }

  /** Returns the matrix with the same eigenvectors and the mapped eigenvalues. */
  public Mat map(DoubleUnaryOperator function) {
    return vectors
        .t()
        .times(vectors.scaleRows(Vec.of(values.length, i -> function.applyAsDouble(values[i]))));
  }

  /** Returns √diagonal of a symmetric matrix, with 1 in place of what is not positive. */
  public static double[] units(Mat symmetric) {
    return Vec.of(
        symmetric.rows(), i -> symmetric.get(i, i) > 0 ? Math.sqrt(symmetric.get(i, i)) : 1);
  }

  /** Decomposes a matrix after scaling its diagonal to 1, so that units do not matter. */
  public static Spectrum ofCorrelation(Mat symmetric) {
    return of(symmetric.scaleBoth(Vec.reciprocal(units(symmetric))));
  }

  /**
   * Returns F with FFᵀ = W, one column for each positive variance. F is diagonal where W is, and
   * its rows follow a change of units.
   */
  public static Mat root(Mat covariance) {
    Mat full =
        ofCorrelation(covariance)
            .map(x -> x > 1e-14 ? Math.sqrt(x) : 0)
            .map(x -> Math.abs(x) < 1e-15 ? 0 : x)
            .scaleRows(Vec.of(covariance.rows(), i -> Math.sqrt(covariance.get(i, i))))
            .t();
    List<double[]> columns =
        IntStream.range(0, full.rows())
            .filter(i -> covariance.get(i, i) > 0)
            .mapToObj(full::row)
            .toList();
    return Mat.ofRows(columns, full.rows()).t();
  }

  /** Returns √(cP⁻¹cᵀ) for each row c, under a definite P. */
  public static double[] reach(Mat shape, Mat rows) {
    double[] inverseUnits = Vec.reciprocal(units(shape));
    return shape
        .scaleBoth(inverseUnits)
        .cholesky()
        .map(root -> rows.scaleCols(inverseUnits).times(root.inverse()).rowNorms())
        .orElseThrow();
  }
}
