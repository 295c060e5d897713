package org.satmpc.activeset;

import java.util.Arrays;

/**
 * The Cholesky factor L of the active rows' Gram matrix, grown and shrunk one row at a time.
 *
 * <p>Solves take four rows at once, since on short rows a loop costs more than its arithmetic. So
 * each vector needs {@link #SLACK} entries past its last, which they overwrite.
 */
final class GramFactor {
  static final int SLACK = 3;

  /**
   * Later rows are made when they are first needed, so that memory does not grow with the square of
   * the horizon.
   */
  private static final int PREPARED_ROWS = 512;

  /** Row i holds its i entries left of the diagonal. */
  private final double[][] lower;

  /** Zero for the rows just past the last, which hold whatever they held before. */
  private final double[] inverseDiagonal;

  private final double[] cosines;
  private final double[] sines;
  private int size;

  GramFactor(int capacity) {
    lower = new double[capacity + SLACK][];
    Arrays.setAll(lower, i -> new double[i < PREPARED_ROWS + SLACK ? i : 0]);
    inverseDiagonal = new double[capacity + SLACK];
    cosines = new double[capacity];
    sines = new double[capacity];
  }

  /** Keeps only the first rows. */
  void truncate(int rows) {
    size = rows;
    clearSlack(inverseDiagonal);
  }

  private void clearSlack(double[] x) {
    x[size] = 0;
    x[size + 1] = 0;
    x[size + 2] = 0;
  }

  /** Overwrites x with L⁻¹x, and returns its squared norm. */
  double forward(double[] x) {
    clearSlack(x);
    double squares = 0;
    for (int i = 0; i < size; i += 4) {
      forwardFour(1, x, x, i);
      squares += (x[i] * x[i] + x[i + 1] * x[i + 1]) + (x[i + 2] * x[i + 2] + x[i + 3] * x[i + 3]);
    }
    return squares;
  }

  private void forwardFour(double sign, double[] from, double[] x, int i) {
    double[] l0 = lower[i];
    double[] l1 = lower[i + 1];
    double[] l2 = lower[i + 2];
    double[] l3 = lower[i + 3];
    double x0 = sign * from[i];
    double x1 = sign * from[i + 1];
    double x2 = sign * from[i + 2];
    double x3 = sign * from[i + 3];
    for (int j = 0; j < i; j += 2) {
      double even = x[j];
      double odd = x[j + 1];
      x0 -= l0[j] * even + l0[j + 1] * odd;
      x1 -= l1[j] * even + l1[j + 1] * odd;
      x2 -= l2[j] * even + l2[j + 1] * odd;
      x3 -= l3[j] * even + l3[j + 1] * odd;
    }
    // Scaling the rows first keeps that out of the chain of results that wait for each other.
    double d1 = inverseDiagonal[i + 1];
    double d2 = inverseDiagonal[i + 2];
    double d3 = inverseDiagonal[i + 3];
    x0 *= inverseDiagonal[i];
    x1 = x1 * d1 - l1[i] * d1 * x0;
    x2 = x2 * d2 - l2[i] * d2 * x0 - l2[i + 1] * d2 * x1;
    x3 = x3 * d3 - l3[i] * d3 * x0 - l3[i + 1] * d3 * x1 - l3[i + 2] * d3 * x2;
    x[i] = x0;
    x[i + 1] = x1;
    x[i + 2] = x2;
    x[i + 3] = x3;
  }

  /** Overwrites x with L⁻ᵀx. */
  void backward(double[] x) {
    clearSlack(x);
    for (int i = (size - 1) & -4; i >= 0; i -= 4) {
      backwardFour(x, i);
    }
  }

  private void backwardFour(double[] x, int i) {
    double x0 = x[i];
    double x1 = x[i + 1];
    double x2 = x[i + 2];
    double x3 = x[i + 3];
    for (int j = size - 1; j > i + 3; j--) {
      double[] row = lower[j];
      double known = x[j];
      x3 -= row[i + 3] * known;
      x2 -= row[i + 2] * known;
      x1 -= row[i + 1] * known;
      x0 -= row[i] * known;
    }
    double[] l1 = lower[i + 1];
    double[] l2 = lower[i + 2];
    double[] l3 = lower[i + 3];
    double d0 = inverseDiagonal[i];
    double d1 = inverseDiagonal[i + 1];
    double d2 = inverseDiagonal[i + 2];
    x3 *= inverseDiagonal[i + 3];
    x2 = x2 * d2 - l3[i + 2] * d2 * x3;
    x1 = x1 * d1 - l3[i + 1] * d1 * x3 - l2[i + 1] * d1 * x2;
    x0 = x0 * d0 - l3[i] * d0 * x3 - l2[i] * d0 * x2 - l1[i] * d0 * x1;
    x[i] = x0;
    x[i + 1] = x1;
    x[i + 2] = x2;
    x[i + 3] = x3;
  }

  /** Writes x = sign·(LLᵀ)⁻¹b, where b may be x. */
  void solve(double sign, double[] b, double[] x) {
    for (int i = 0; i < size; i += 4) {
      forwardFour(sign, b, x, i);
    }
    backward(x);
  }

  /** Adds a row, given L⁻¹ of its products with the others and its squared distance from them. */
  void append(double[] reduced, double pivot) {
    if (lower[size + SLACK].length == 0) {
      lower[size + SLACK] = new double[size + SLACK];
    }
    System.arraycopy(reduced, 0, lower[size], 0, size);
    // The root and the division overlap this way.
    inverseDiagonal[size] = Math.sqrt(pivot) * (1 / pivot);
    truncate(size + 1);
  }

  /** Removes a row, and restores the triangle with Givens rotations of neighbouring columns. */
  void remove(int position) {
    for (int r = position + 1; r < size; r++) {
      double[] from = lower[r];
      double[] to = lower[r - 1];
      System.arraycopy(from, 0, to, 0, position);
      double carried = from[position];
      for (int j = position; j < r - 1; j++) {
        to[j] = cosines[j] * carried + sines[j] * from[j + 1];
        carried = cosines[j] * from[j + 1] - sines[j] * carried;
      }
      double diagonal = 1 / inverseDiagonal[r];
      double inverse = 1 / Math.sqrt(carried * carried + diagonal * diagonal);
      cosines[r - 1] = carried * inverse;
      sines[r - 1] = diagonal * inverse;
      inverseDiagonal[r - 1] = inverse;
    }
    truncate(size - 1);
  }
}
