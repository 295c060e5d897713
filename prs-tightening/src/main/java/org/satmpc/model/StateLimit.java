package org.satmpc.model;

/** One chance limit, min ≤ row·x ≤ max. A missing side is infinite. */
public final class StateLimit {
  private final String name;
  private final double[] row;
  private final double min;
  private final double max;

  StateLimit(String name, double[] row, double min, double max) {
    this.name = name;
    this.row = row;
    this.min = min;
    this.max = max;
  }

  /** Returns the state's name, or that of the linear limit. */
  public String name() {
    return name;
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
}
