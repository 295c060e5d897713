package org.satmpc.model;

import java.util.OptionalDouble;
import java.util.OptionalInt;

/** One chance limit, min ≤ row·x ≤ max, or the same on an output. A missing side is infinite. */
public final class StateLimit {
  private final String name;
  private final double[] row;
  private final double min;
  private final double max;
  private final int output;

  /** NaN if it has none of its own. */
  private final double violation;

  StateLimit(String name, double[] row, double min, double max, int output, double violation) {
    this.violation = violation;
    this.output = output;
    this.name = name;
    this.row = row;
    this.min = min;
    this.max = max;
  }

  /** Returns the name of the state, the output or the linear limit. */
  public String name() {
    return name;
  }

  /** Returns the place of the output that is limited, if one is. The row is then that of C. */
  public OptionalInt output() {
    return output < 0 ? OptionalInt.empty() : OptionalInt.of(output);
  }

  /** Returns a copy of the row. */
  public double[] row() {
    return row.clone();
  }

  /** Returns the lower side, or −∞. */
  public double min() {
    return min;
  }

  /** Returns the upper side, or +∞. */
  public double max() {
    return max;
  }

  /**
   * Returns its own ε, which holds for each side by itself. Without one, {@link Limits#violation}
   * applies.
   */
  public OptionalDouble violation() {
    return Double.isNaN(violation) ? OptionalDouble.empty() : OptionalDouble.of(violation);
  }
}
