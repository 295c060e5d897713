package org.satmpc.preview;

import java.util.Arrays;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;

/**
 * Values for this step and those after it. They move up by one at each step, and the last row
 * lasts. It allocates only for more rows than it has had before.
 */
public final class Forecast {
  private final Check check;

  private double[][] rows;
  private boolean[] doubtful = new boolean[1];
  private int count = 1;
  private int now;

  /** Tells a value from rubbish, which is replaced by the value before it. */
  @FunctionalInterface
  interface Check {
    boolean isGood(int entry, double value);
  }

  /** Gives the value that stands for one of another controller. */
  @FunctionalInterface
  interface Carry {
    double of(int entry, double value);
  }

  Forecast(double[] initial, Check check) {
    this.check = check;

    rows = new double[][] {initial.clone()};
  }

  /** Checks the sizes of some rows. */
  void require(double[][] given, String what, String noun) {
    if (given.length == 0 || given.length > Sizes.FORECAST) {
      throw new InvalidProblemException(
          what + " has " + given.length + " rows, but must have from 1 to " + Sizes.FORECAST + ".");
    }
    for (double[] row : given) {
      Checks.length(what, row.length, rows[0].length, noun);
    }
  }

  /** Replaces the forecast by rows that have been checked. */
  void set(double[][] given) {
    if (given.length > rows.length) {
      int known = rows.length;
      rows = Arrays.copyOf(rows, given.length);
      for (int i = known; i < rows.length; i++) {
        rows[i] = new double[rows[0].length];
      }
      doubtful = new boolean[rows.length];
    }
    for (int i = 0; i < given.length; i++) {
      store(i, given[i], rows[i == 0 ? now : i - 1]);
    }
    count = given.length;
    now = 0;
  }

  void set(double[] given) {
    store(0, given, rows[now]);
    count = 1;
    now = 0;
  }

  private void store(int place, double[] given, double[] before) {
    doubtful[place] = false;
    for (int j = 0; j < given.length; j++) {
      boolean good = check.isGood(j, given[j]);
      rows[place][j] = good ? given[j] : before[j];
      doubtful[place] |= !good;
    }
  }

  /** Goes on with another's rows, each value of which passes through a map with its entry. */
  void takeOver(Forecast other, Carry carry) {
    double[][] left = new double[other.remaining()][];
    Arrays.setAll(left, stage -> Vec.of(rows[0].length, j -> carry.of(j, other.at(stage)[j])));
    set(left);
    System.arraycopy(other.doubtful, other.now, doubtful, 0, left.length);
  }

  /** Returns the values some steps from now. They must not be changed. */
  public double[] at(int stage) {
    return rows[Math.min(now + stage, count - 1)];
  }

  /** Tells whether a value for this step had to be replaced. */
  public boolean isDoubtful() {
    return doubtful[now];
  }

  /** Tells whether it was given as more than one row. */
  boolean isPreview() {
    return count > 1;
  }

  /** Returns the rows from this step on. */
  public int remaining() {
    return count - now;
  }

  void advance() {
    now = Math.min(now + 1, count - 1);
  }
}
