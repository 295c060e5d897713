package org.satmpc.activeset;

import java.util.Arrays;
import org.satmpc.linalg.Columns;
import org.satmpc.linalg.Vec;

/**
 * The constraint matrix G, shared by all solvers for it. Rows are kept without their trailing
 * zeros, which halves the work on a causal prediction.
 */
public final class Rows {
  /**
   * The most entries of GGᵀ that are cached. Fewer rows than this, out of more, are not worth it.
   */
  private static final long MAX_GRAM = 4_000_000;

  private static final int FEWEST_CACHED = 500;

  private final double[][] rows;
  private final int variables;
  private final double[] norms;
  private final double largestNorm;

  /** GGᵀ, with an empty row where it is not cached. */
  private final double[][] gram;

  private Rows(double[][] given, int variables, int cached) {
    this.variables = variables;
    rows = Arrays.stream(given).map(Rows::trimmed).toArray(double[][]::new);
    norms = Vec.of(rows.length, i -> Vec.norm(rows[i]));
    largestNorm = Vec.maxAbs(norms);
    gram = new double[rows.length][];
    for (int i = 0; i < gram.length; i++) {
      // In a plan, it is mostly the first stages and the last rows that are active.
      gram[i] =
          new double[i < cached - cached / 4 || i >= rows.length - cached / 4 ? rows.length : 0];
      for (int j = 0; j < gram[i].length; j++) {
        gram[i][j] = j < i && gram[j].length > 0 ? gram[j][i] : product(i, j);
      }
    }
  }

  /** Prepares rows for every step. */
  public static Rows cached(double[][] rows, int variables) {
    int affordable = (int) Math.min(rows.length, MAX_GRAM / Math.max(1, rows.length));
    return new Rows(
        rows, variables, affordable == rows.length || affordable >= FEWEST_CACHED ? affordable : 0);
  }

  /** Prepares rows for a few solves. */
  public static Rows plain(double[][] rows, int variables) {
    return new Rows(rows, variables, 0);
  }

  private static double[] trimmed(double[] row) {
    int length = row.length;
    while (length > 0 && row[length - 1] == 0) {
      length--;
    }
    return length == row.length ? row : Arrays.copyOf(row, length);
  }

  public int count() {
    return rows.length;
  }

  public int variables() {
    return variables;
  }

  /** Returns a row itself, which may be shorter than y and must not be changed. */
  public double[] row(int i) {
    return rows[i];
  }

  /** Returns a copy with every row at full length. */
  public double[][] dense() {
    return Arrays.stream(rows).map(row -> Arrays.copyOf(row, variables)).toArray(double[][]::new);
  }

  double norm(int i) {
    return norms[i];
  }

  double largestNorm() {
    return largestNorm;
  }

  boolean hasGram(int i) {
    return gram[i].length > 0;
  }

  /** Writes −Σ factors[a]·(row picked[a] of GGᵀ) over a &lt; count. Those rows must be cached. */
  void combineGram(int[] picked, double[] factors, int count, double[] out) {
    Columns.combine(gram, picked, factors, count, -1, out);
  }

  /** Writes the inner products of row i with the first {@code count} of some other rows. */
  void products(int i, int[] others, int count, double[] out) {
    if (hasGram(i)) {
      double[] known = gram[i];
      for (int a = 0; a < count; a++) {
        out[a] = known[others[a]];
      }
    } else {
      for (int a = 0; a < count; a++) {
        out[a] = product(i, others[a]);
      }
    }
  }

  private double product(int i, int j) {
    return Vec.dot(rows[i], rows[j], Math.min(rows[i].length, rows[j].length));
  }

  /** Writes Gy. Past the last stage with an active row, y is zero and is skipped. */
  void multiply(double[] y, double[] out) {
    int support = variables;
    while (support > 0 && y[support - 1] == 0) {
      support--;
    }
    for (int i = 0; i < rows.length; i++) {
      out[i] = Vec.dot(rows[i], y, Math.min(support, rows[i].length));
    }
  }
}
