package org.satmpc.activeset;

import java.util.Arrays;
import org.satmpc.linalg.Vec;

/** The Cholesky factor L of the active rows' Gram matrix, grown and shrunk one row at a time. */
final class GramFactor {
  /**
   * Later rows are made when they are first needed, so that memory does not grow with the square of
   * the horizon.
   */
  private static final int PREPARED_ROWS = 512;

  /** Row i holds its i entries left of the diagonal. */
  private final double[][] lower;

  private final double[] inverseDiagonal;
  private final double[] cosines;
  private final double[] sines;
  private int size;

  GramFactor(int capacity) {
    lower = new double[capacity][];
    Arrays.setAll(lower, i -> new double[i < PREPARED_ROWS ? i : 0]);
    inverseDiagonal = new double[capacity];
    cosines = new double[capacity];
    sines = new double[capacity];
  }

  void clear() {
    size = 0;
  }

  /** Overwrites x with L⁻¹x. */
  void forward(double[] x) {
    for (int i = 0; i < size; i++) {
      x[i] = (x[i] - Vec.dot(lower[i], x)) * inverseDiagonal[i];
    }
  }

  /** Overwrites x with L⁻ᵀx. */
  void backward(double[] x) {
    for (int i = size - 1; i >= 0; i--) {
      x[i] *= inverseDiagonal[i];
      Vec.addScaled(-x[i], lower[i], x);
    }
  }

  /** Overwrites x with (LLᵀ)⁻¹x. */
  void solve(double[] x) {
    forward(x);
    backward(x);
  }

  /** Adds a row, given L⁻¹ of its products with the others and its squared distance from them. */
  void append(double[] reduced, double pivot) {
    lower[size] = lower[size].length < size ? new double[size] : lower[size];
    System.arraycopy(reduced, 0, lower[size], 0, size);
    inverseDiagonal[size++] = 1 / Math.sqrt(pivot);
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
    size--;
  }
}
