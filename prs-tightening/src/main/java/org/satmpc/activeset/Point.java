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
  private final Multipliers copied;
  private Multipliers multipliers;

  private @Nullable Rows rows;
  private boolean writtenOut = true;

  /** Starts at 0. */
  public Point(int variables) {
    y = new double[variables];
    copied = new Multipliers(variables);
    multipliers = copied;
  }

  /** Becomes the y of a list, as that stands when y is next asked for or copied. */
  void follow(Rows of, Multipliers list) {
    writtenOut = false;
    // Storing a reference costs far more than comparing it.
    if (rows != of || multipliers != list) {
      rows = of;
      multipliers = list;
    }
  }

  /** Takes another's value. */
  public void set(Point other) {
    if (!other.writtenOut && other.rows != null) {
      copied.set(other.multipliers);
      follow(other.rows, copied);
    } else {
      Vec.copy(other.y, blank());
    }
  }

  /** Returns an array that is to be filled with the new value. */
  public double[] blank() {
    writtenOut = true;
    return y;
  }

  /** Returns y itself. */
  public double[] values() {
    if (!writtenOut && rows != null) {
      Arrays.fill(y, 0);
      for (int a = 0; a < multipliers.count(); a++) {
        Vec.addScaled(-multipliers.value(a), rows.row(multipliers.row(a)), y);
      }
    }
    return blank();
  }
}
