package org.satmpc.model;

/** One hard limit on several inputs together, min ≤ row·u ≤ max. A missing side is infinite. */
public final class SharedLimit {
  private final String name;
  private final double[] row;
  private final double min;
  private final double max;

  SharedLimit(String name, double[] row, double min, double max) {
    this.name = name;
    this.row = row;
    this.min = min;
    this.max = max;
  }

  /** Returns its name. */
  public String name() {
    return name;
  }

  /** Returns a copy of the factor on each input. */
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
