package org.satmpc.activeset;

import java.util.Arrays;

/** The multipliers of a QP's active rows, as a list. Its order is the solver's own. */
public final class Multipliers {
  private final int[] rows;
  private final double[] values;
  private int count;

  /** Creates an empty list for a QP with some rows. */
  public Multipliers(int capacity) {
    rows = new int[capacity];
    values = new double[capacity];
  }

  public int count() {
    return count;
  }

  public int row(int place) {
    return rows[place];
  }

  /** Returns a value that is positive at an upper bound. */
  public double value(int place) {
    return values[place];
  }

  public void clear() {
    count = 0;
  }

  void set(Multipliers other) {
    set(other.rows, other.values, other.count);
  }

  void set(int[] otherRows, double[] otherValues, int length) {
    count = length;
    System.arraycopy(otherRows, 0, rows, 0, length);
    System.arraycopy(otherValues, 0, values, 0, length);
  }

  /** Adds a row that is not in the list, unless its value is zero. */
  public void add(int row, double value) {
    if (value != 0) {
      rows[count] = row;
      values[count++] = value;
    }
  }

  /**
   * Replaces each row by the one that a table gives, and drops it where that is negative. The rows
   * of a range, to which the table must not lead, also stay.
   */
  public void rename(int[] table, int stayingFrom, int stayingTo) {
    int end = count;
    int kept = 0;
    for (int i = 0; i < end; i++) {
      int row = table[rows[i]];
      if (rows[i] >= stayingFrom && rows[i] < stayingTo) {
        add(rows[i], values[i]);
      }
      rows[kept] = row;
      values[kept] = values[i];
      kept += row >= 0 ? 1 : 0;
    }
    for (int i = end; i < count; i++) {
      rows[kept] = rows[i];
      values[kept++] = values[i];
    }
    count = kept;
  }

  /** Takes the multipliers of all rows. */
  public void read(double[] all) {
    clear();
    for (int row = 0; row < all.length; row++) {
      add(row, all[row]);
    }
  }

  /** Writes those of all rows. */
  public void write(double[] all) {
    Arrays.fill(all, 0);
    for (int i = 0; i < count; i++) {
      all[rows[i]] = values[i];
    }
  }
}
