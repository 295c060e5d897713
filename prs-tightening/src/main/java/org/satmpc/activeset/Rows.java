package org.satmpc.activeset;

import java.util.Arrays;
import org.satmpc.linalg.Vec;

/**
 * The constraint matrix G, shared by all solvers for it. Rows are kept without their trailing
 * zeros, which halves the work on a causal prediction.
 */
public final class Rows {
  /** The most entries of a cached GGᵀ: for rows that every step uses, and for others. */
  private static final long MAX_GRAM = 16_000_000;

  private static final long MAX_SPARE_GRAM = 3_000_000;

  private final double[][] rows;
  private final int variables;
  private final double[] norms;
  private final double largestNorm;

  /** GGᵀ, or no rows if it is not cached. */
  private final double[][] gram;

  private Rows(double[][] given, int variables, boolean cached) {
    this.variables = variables;
    rows = Arrays.stream(given).map(Rows::trimmed).toArray(double[][]::new);
    norms = Vec.of(rows.length, i -> Vec.norm(rows[i]));
    largestNorm = Vec.maxAbs(norms);
    gram = new double[cached ? rows.length : 0][rows.length];
    for (int i = 0; i < gram.length; i++) {
      for (int j = 0; j <= i; j++) {
        gram[i][j] = product(i, j);
        gram[j][i] = gram[i][j];
      }
    }
  }

  /** Prepares rows for every step. GGᵀ is cached if it takes at most an eighth of the heap. */
  public static Rows cached(double[][] rows, int variables) {
    long limit = Math.min(MAX_GRAM, Runtime.getRuntime().maxMemory() / 8 / Double.BYTES);
    return new Rows(rows, variables, (long) rows.length * rows.length <= limit);
  }

  /** Prepares rows for occasional use. GGᵀ is cached only if it is small. */
  public static Rows occasional(double[][] rows, int variables) {
    return (long) rows.length * rows.length <= MAX_SPARE_GRAM
        ? cached(rows, variables)
        : plain(rows, variables);
  }

  /** Prepares rows for a few solves. */
  public static Rows plain(double[][] rows, int variables) {
    return new Rows(rows, variables, false);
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

  boolean hasGram() {
    return gram.length > 0;
  }

  double[] gramRow(int i) {
    return gram[i];
  }

  /** Writes the inner products of row i with the first {@code count} of some other rows. */
  void products(int i, int[] others, int count, double[] out) {
    if (hasGram()) {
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
