package org.satmpc.activeset;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Vec;

/**
 * A QP's y. It may be kept as the rows and multipliers with y = −Gᵀμ until it is asked for, since a
 * step that goes well needs only some rows' values.
 */
public final class Point {
  private final double[] y;
  private final int[] index;
  private final double[] multiplier;

  /** Null while y is written out. */
  private @Nullable Rows rows;

  private int count;

  /** Starts at 0. */
  public Point(int variables) {
    y = new double[variables];
    index = new int[variables];
    multiplier = new double[variables];
  }

  void set(Rows of, int[] held, double[] multipliers, int size) {
    rows = of;
    count = size;
    for (int a = 0; a < size; a++) {
      index[a] = held[a];
      multiplier[a] = multipliers[a];
    }
  }

  /** Takes another's value. */
  public void set(Point other) {
    if (other.rows != null) {
      set(other.rows, other.index, other.multiplier, other.count);
    } else {
      Vec.copy(other.y, blank());
    }
  }

  /** Returns an array that is to be filled with the new value. */
  public double[] blank() {
    rows = null;
    return y;
  }

  /** Returns y itself. */
  public double[] values() {
    if (rows != null) {
      Arrays.fill(y, 0);
      for (int a = 0; a < count; a++) {
        Vec.addScaled(-multiplier[a], rows.row(index[a]), y);
      }
    }
    return blank();
  }
}
