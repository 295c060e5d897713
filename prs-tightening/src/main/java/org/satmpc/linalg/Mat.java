package org.satmpc.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.ejml.data.DMatrix;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * A dense matrix with chainable operations, for offline work. Only {@code set}, {@code add} and
 * {@code setBlock} change it. It stands in for EJML's SimpleMatrix, whose jars share packages and
 * so cannot sit on the module path.
 */
public final class Mat {
  private static final int VECTORISED = 24;

  private final DMatrixRMaj data;

  private Mat(DMatrixRMaj data) {
    this.data = data;
  }

  public static Mat zeros(int rows, int cols) {
    return new Mat(new DMatrixRMaj(rows, cols));
  }

  public static Mat identity(int size) {
    return new Mat(CommonOps_DDRM.identity(size));
  }

  public static Mat diagonal(double... entries) {
    return new Mat(CommonOps_DDRM.diag(entries));
  }

  public static Mat column(double... entries) {
    return new Mat(new DMatrixRMaj(entries.length, 1, true, entries));
  }

  /** Copies a non-empty rectangular array. */
  public static Mat of(double[][] rows) {
    return ofRows(Arrays.asList(rows), rows[0].length);
  }

  /** Copies any EJML matrix. */
  public static Mat of(DMatrix matrix) {
    return new Mat(new DMatrixRMaj(matrix));
  }

  /** Copies rows of a stated length; there may be none. */
  public static Mat ofRows(List<double[]> rows, int cols) {
    Mat result = zeros(rows.size(), cols);
    for (int i = 0; i < rows.size(); i++) {
      System.arraycopy(rows.get(i), 0, result.data.data, i * cols, cols);
    }
    return result;
  }

  DMatrixRMaj toEjml() {
    return data.copy();
  }

  public int rows() {
    return data.numRows;
  }

  public int cols() {
    return data.numCols;
  }

  public double get(int row, int col) {
    return data.get(row, col);
  }

  public void set(int row, int col, double value) {
    data.set(row, col, value);
  }

  public void add(int row, int col, double value) {
    data.add(row, col, value);
  }

  public void setBlock(int row, int col, Mat block) {
    for (int i = 0; i < block.rows(); i++) {
      System.arraycopy(
          block.data.data, i * block.cols(), data.data, (row + i) * cols() + col, block.cols());
    }
  }

  public Mat block(int row, int col, int height, int width) {
    Mat result = zeros(height, width);
    for (int i = 0; i < height; i++) {
      System.arraycopy(data.data, (row + i) * cols() + col, result.data.data, i * width, width);
    }
    return result;
  }

  /** Returns some of the rows. */
  public Mat pickRows(int[] indices) {
    return ofRows(Arrays.stream(indices).mapToObj(this::row).toList(), cols());
  }

  /** Returns some of the columns. */
  public Mat pickCols(int[] indices) {
    return t().pickRows(indices).t();
  }

  /** Returns this matrix with another below it. */
  public Mat above(Mat lower) {
    Mat result = zeros(rows() + lower.rows(), cols());
    result.setBlock(0, 0, this);
    result.setBlock(rows(), 0, lower);
    return result;
  }

  /** Returns this matrix with another to its right. */
  public Mat beside(Mat right) {
    Mat result = zeros(rows(), cols() + right.cols());
    result.setBlock(0, 0, this);
    result.setBlock(0, cols(), right);
    return result;
  }

  public double[] row(int row) {
    return Arrays.copyOfRange(data.data, row * cols(), (row + 1) * cols());
  }

  public double[][] toArray() {
    double[][] result = new double[rows()][];
    Arrays.setAll(result, this::row);
    return result;
  }

  public double[] diagonalEntries() {
    return Vec.of(rows(), i -> get(i, i));
  }

  public Mat times(Mat right) {
    Mat result = zeros(rows(), right.cols());
    if (rows() >= VECTORISED && right.cols() >= VECTORISED) {
      // EJML indexes one array at several offsets, which the JIT compiler does not vectorise.
      double[][] others = right.toArray();
      double[] sum = new double[right.cols()];
      for (int i = 0; i < rows(); i++) {
        Arrays.fill(sum, 0);
        Vec.addCombination(row(i), others, others.length, sum);
        System.arraycopy(sum, 0, result.data.data, i * sum.length, sum.length);
      }
    } else if (rows() > 0 && cols() > 0 && right.cols() > 0) {
      CommonOps_DDRM.mult(data, right.data, result.data);
    }
    return result;
  }

  public double[] times(double[] vector) {
    return times(column(vector)).data.data;
  }

  public Mat times(double factor) {
    return map(x -> x * factor);
  }

  public Mat plus(Mat other) {
    return plus(1, other);
  }

  /** Returns this + factor · other. */
  public Mat plus(double factor, Mat other) {
    Mat result = zeros(rows(), cols());
    CommonOps_DDRM.add(data, factor, other.data, result.data);
    return result;
  }

  public Mat minus(Mat other) {
    return plus(-1, other);
  }

  public Mat plusIdentity(double factor) {
    return plus(factor, identity(rows()));
  }

  public Mat map(DoubleUnaryOperator function) {
    Mat result = zeros(rows(), cols());
    Arrays.setAll(result.data.data, i -> function.applyAsDouble(data.data[i]));
    return result;
  }

  /** Returns the transpose. */
  public Mat t() {
    return new Mat(CommonOps_DDRM.transpose(data, null));
  }

  /** Returns diag(factors) · this. */
  public Mat scaleRows(double[] factors) {
    DMatrixRMaj result = data.copy();
    CommonOps_DDRM.multRows(factors, result);
    return new Mat(result);
  }

  /** Returns this · diag(factors). */
  public Mat scaleCols(double[] factors) {
    DMatrixRMaj result = data.copy();
    CommonOps_DDRM.multCols(result, factors);
    return new Mat(result);
  }

  /** Returns diag(factors) · this · diag(factors). */
  public Mat scaleBoth(double[] factors) {
    return scaleRows(factors).scaleCols(factors);
  }

  /** Returns thisᵀ · middle · this, for a symmetric middle. */
  public Mat around(Mat middle) {
    return t().times(middle.times(this)).symmetrised();
  }

  /** Returns this · thisᵀ. */
  public Mat outer() {
    return times(t());
  }

  public Mat symmetrised() {
    return plus(t()).times(0.5);
  }

  /** Solves this · X = right by LU. A singular matrix gives entries that are not finite. */
  public Mat solve(Mat right) {
    DMatrixRMaj result = new DMatrixRMaj(cols(), right.cols());
    if (!CommonOps_DDRM.solve(data, right.data, result)) {
      result.fill(Double.NaN);
    }
    return new Mat(result);
  }

  public Mat inverse() {
    return solve(identity(rows()));
  }

  /** Returns the upper triangular U with UᵀU = this, if this is positive definite. */
  public Optional<Mat> cholesky() {
    var decomposition = DecompositionFactory_DDRM.chol(rows(), false);
    return isFinite() && decomposition.decompose(data.copy())
        ? Optional.of(new Mat(decomposition.getT(null)))
        : Optional.empty();
  }

  /** Returns the sum of the products of matching entries. */
  public double dot(Mat other) {
    return Vec.dot(data.data, other.data.data);
  }

  /** Returns the Frobenius norm. */
  public double norm() {
    return Math.sqrt(dot(this));
  }

  /** Returns the variance of each entry of this · x, for a covariance of x. */
  public double[] variances(Mat covariance) {
    Mat product = times(covariance);
    return Vec.of(rows(), i -> Math.max(0, Vec.dot(row(i), product.row(i))));
  }

  public double trace() {
    return Arrays.stream(diagonalEntries()).sum();
  }

  public double[] rowNorms() {
    return Vec.of(rows(), i -> Vec.norm(row(i)));
  }

  /** Returns the largest magnitude of an entry, or NaN if there is a NaN. */
  public double maxAbs() {
    return Vec.maxAbs(data.data);
  }

  public boolean isFinite() {
    return Double.isFinite(maxAbs());
  }

  public static Mat blockDiagonal(Mat first, Mat second) {
    Mat result = zeros(first.rows() + second.rows(), first.cols() + second.cols());
    result.setBlock(0, 0, first);
    result.setBlock(first.rows(), first.cols(), second);
    return result;
  }
}
