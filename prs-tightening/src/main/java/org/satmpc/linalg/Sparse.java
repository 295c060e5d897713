package org.satmpc.linalg;

import java.util.Arrays;

/**
 * A matrix kept as the stretch of each row that is not zero, so that a delay line costs only its
 * length.
 */
public final class Sparse {
  private final double[][] rows;
  private final int[] first;

  public Sparse(Mat matrix) {
    rows = matrix.toArray();
    first = new int[rows.length];
    for (int i = 0; i < rows.length; i++) {
      int end = rows[i].length;
      while (end > 0 && rows[i][end - 1] == 0) {
        end--;
      }
      int start = 0;
      while (start < end && rows[i][start] == 0) {
        start++;
      }
      // A long stretch is quicker from the start of the row.
      first[i] = end - start > start ? 0 : start;
      rows[i] = Arrays.copyOfRange(rows[i], first[i], end);
    }
  }

  /** Adds this · x to the start of y. */
  public void multiplyAdd(double[] x, double[] y) {
    for (int i = 0; i < rows.length; i++) {
      double[] row = rows[i];
      if (first[i] == 0) {
        y[i] += Vec.dot(row, x);
      } else {
        for (int j = 0; j < row.length; j++) {
          y[i] += row[j] * x[first[i] + j];
        }
      }
    }
  }
}
