package org.satmpc.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A matrix for the products of a step. Rows with few entries that are not zero are kept as one list
 * of entries, so that a delay line costs only its length, and a small matrix takes a single loop.
 */
public final class Sparse {
  /** A row by itself costs about as much as this many entries of the list, plus half of its own. */
  private static final int ROW_COST = 5;

  private final int[] rowOf;
  private final int[] colOf;
  private final double[] entries;
  private final int[] denseAt;
  private final double[][] dense;

  public Sparse(Mat matrix) {
    double[][] rows = matrix.toArray();
    int cols = matrix.cols();
    boolean[] listed = new boolean[rows.length];
    for (int i = 0; i < rows.length; i++) {
      listed[i] = Arrays.stream(rows[i]).filter(x -> x != 0).count() < ROW_COST + cols / 2;
    }
    denseAt = IntStream.range(0, rows.length).filter(i -> !listed[i]).toArray();
    dense = Arrays.stream(denseAt).mapToObj(i -> rows[i]).toArray(double[][]::new);
    // Column by column, so that one sum need not wait for the last.
    int[] places =
        IntStream.range(0, rows.length * cols)
            .filter(k -> listed[k % rows.length] && rows[k % rows.length][k / rows.length] != 0)
            .toArray();
    rowOf = Arrays.stream(places).map(k -> k % rows.length).toArray();
    colOf = Arrays.stream(places).map(k -> k / rows.length).toArray();
    entries =
        Arrays.stream(places).mapToDouble(k -> rows[k % rows.length][k / rows.length]).toArray();
  }

  /** Adds this · x to the start of y. */
  public void multiplyAdd(double[] x, double[] y) {
    for (int k = 0; k < entries.length; k++) {
      y[rowOf[k]] += entries[k] * x[colOf[k]];
    }
    for (int k = 0; k < dense.length; k++) {
      y[denseAt[k]] += Vec.dot(dense[k], x);
    }
  }
}
