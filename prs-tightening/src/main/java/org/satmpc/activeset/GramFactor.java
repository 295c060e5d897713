package org.satmpc.activeset;

import java.util.Arrays;

/**
 * The factors LDLᵀ of the active rows' Gram matrix, grown and shrunk one row at a time. L has ones
 * on its diagonal.
 *
 * <p>Solves take four rows at once, since on short rows a loop costs more than its arithmetic. So
 * each vector needs {@link #SLACK} entries past its last, which they overwrite.
 */
final class GramFactor {
  static final int SLACK = 3;

  /**
   * Room for later rows is made when they are first needed, so that memory does not grow with the
   * square of the horizon. These fit just within a region of the default collector.
   */
  private static final int PREPARED_ROWS = 500;

  private final int capacity;

  /**
   * L in panels of four rows, each column by column up to the diagonal. In one array, a tile of
   * sixteen entries needs only two checks of its indices.
   */
  private double[] lower;

  /** D⁻¹. */
  private final double[] inverse;

  /** For each column, the coefficients of its rotation in {@link #remove}. */
  private final double[] taken;

  private final double[] kept;
  private final double[] added;
  private int size;

  GramFactor(int capacity) {
    this.capacity = capacity;
    lower = new double[room(Math.min(capacity, PREPARED_ROWS))];
    inverse = new double[capacity + SLACK];
    taken = new double[capacity];
    kept = new double[capacity];
    added = new double[capacity];
  }

  /** Returns the place of a row's first entry. The others follow four apart. */
  private static int start(int row) {
    int panel = row >> 2;
    return 8 * panel * (panel + 1) + (row & 3);
  }

  /** Returns the length that holds some rows, and one more on trial. */
  private static int room(int rows) {
    return start((rows + 4) & -4);
  }

  /** Keeps only the first rows. */
  void truncate(int rows) {
    size = rows;
  }

  /**
   * Takes a row's products with the held ones, and returns the squared norm of its part in their
   * span. It overwrites them with L⁻¹ of them.
   */
  double offer(double[] products) {
    forward(1, products, products);
    int at = start(size);
    if (at >= lower.length) {
      lower = Arrays.copyOf(lower, room(Math.min(capacity, size + size / 4)));
    }
    double squares = 0;
    for (int j = 0; j < size; j++) {
      double entry = products[j] * inverse[j];
      lower[at + 4 * j] = entry;
      squares += entry * products[j];
    }
    return squares;
  }

  /** Adds the row that was just offered, given its squared distance from the others. */
  void accept(double pivot) {
    inverse[size++] = 1 / pivot;
  }

  /** Writes x = sign·L⁻¹b. */
  private void forward(double sign, double[] b, double[] x) {
    double[] l = lower;
    int at = 0;
    int end = (size + SLACK) & -4;
    // These loops end on equality. Else the JIT compiler spends more on setting them up than they
    // take.
    for (int i = 0; i != end; i += 4) {
      double x0 = sign * b[i];
      double x1 = sign * b[i + 1];
      double x2 = sign * b[i + 2];
      double x3 = sign * b[i + 3];
      for (int j = 0; j != i; j += 4, at += 16) {
        double k0 = x[j];
        double k1 = x[j + 1];
        double k2 = x[j + 2];
        double k3 = x[j + 3];
        x0 = x0 - (l[at] * k0 + l[at + 4] * k1 + l[at + 8] * k2) - l[at + 12] * k3;
        x1 = x1 - (l[at + 1] * k0 + l[at + 5] * k1 + l[at + 9] * k2) - l[at + 13] * k3;
        x2 = x2 - (l[at + 2] * k0 + l[at + 6] * k1 + l[at + 10] * k2) - l[at + 14] * k3;
        x3 = x3 - (l[at + 3] * k0 + l[at + 7] * k1 + l[at + 11] * k2) - l[at + 15] * k3;
      }
      x1 = x1 - l[at + 1] * x0;
      x2 = x2 - l[at + 2] * x0 - l[at + 6] * x1;
      x3 = x3 - l[at + 3] * x0 - l[at + 7] * x1 - l[at + 11] * x2;
      at += 16;
      x[i] = x0;
      x[i + 1] = x1;
      x[i + 2] = x2;
      x[i + 3] = x3;
    }
  }

  /** Overwrites x with (DLᵀ)⁻¹x. */
  void backward(double[] x) {
    // The last panel's other rows hold whatever they held before, and zeros keep them out.
    x[size] = 0;
    x[size + 1] = 0;
    x[size + 2] = 0;
    double[] l = lower;
    int last = (size - 1) & -4;
    for (int i = last; i != -4; i -= 4) {
      double x0 = x[i] * inverse[i];
      double x1 = x[i + 1] * inverse[i + 1];
      double x2 = x[i + 2] * inverse[i + 2];
      double x3 = x[i + 3] * inverse[i + 3];
      int at = start(last) + 4 * i;
      for (int j = last; j != i; at -= 4 * j, j -= 4) {
        double k0 = x[j];
        double k1 = x[j + 1];
        double k2 = x[j + 2];
        double k3 = x[j + 3];
        x3 = x3 - (l[at + 15] * k3 + l[at + 14] * k2 + l[at + 13] * k1) - l[at + 12] * k0;
        x2 = x2 - (l[at + 11] * k3 + l[at + 10] * k2 + l[at + 9] * k1) - l[at + 8] * k0;
        x1 = x1 - (l[at + 7] * k3 + l[at + 6] * k2 + l[at + 5] * k1) - l[at + 4] * k0;
        x0 = x0 - (l[at + 3] * k3 + l[at + 2] * k2 + l[at + 1] * k1) - l[at] * k0;
      }
      x2 = x2 - l[at + 11] * x3;
      x1 = x1 - l[at + 7] * x3 - l[at + 6] * x2;
      x0 = x0 - l[at + 3] * x3 - l[at + 2] * x2 - l[at + 1] * x1;
      x[i] = x0;
      x[i + 1] = x1;
      x[i + 2] = x2;
      x[i + 3] = x3;
    }
  }

  /** Writes x = sign·(LDLᵀ)⁻¹b, where b may be x. */
  void solve(double sign, double[] b, double[] x) {
    forward(sign, b, x);
    backward(x);
  }

  /**
   * Removes a row, and folds its column into the later ones by Gentleman's (1973) rotations, which
   * need no square roots.
   */
  void remove(int position) {
    double[] l = lower;
    double weight = 1 / inverse[position];
    for (int r = position + 1; r < size; r++) {
      int from = start(r);
      int to = start(r - 1);
      for (int j = 0; j < position; j++) {
        l[to + 4 * j] = l[from + 4 * j];
      }
      double carried = l[from + 4 * position];
      for (int j = position; j < r - 1; j++) {
        double entry = l[from + 4 * j + 4];
        l[to + 4 * j] = kept[j] * entry + added[j] * carried;
        carried -= taken[j] * entry;
      }
      double share = 1 / (1 + weight * inverse[r] * carried * carried);
      inverse[r - 1] = inverse[r] * share;
      taken[r - 1] = carried;
      kept[r - 1] = share;
      added[r - 1] = weight * carried * inverse[r - 1];
      weight *= share;
    }
    size--;
  }
}
