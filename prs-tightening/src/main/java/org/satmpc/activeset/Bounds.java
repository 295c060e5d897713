package org.satmpc.activeset;

/**
 * The bounds in lower ≤ offset + Gy ≤ upper. The first rows may have widening, which widens them,
 * and some may be released. Both are looked up only for a row that breaks its plain bounds, so that
 * a step need not write any.
 */
public final class Bounds {
  /**
   * The size of a bound that is missing. With infinity, the scan would need slower instructions.
   */
  private static final double MISSING = 1e300;

  private final double[] lower;
  private final double[] upper;
  private final double[] offset;
  private final double[] lowerWidening;
  private final double[] upperWidening;
  private final boolean[] releasable;
  private int wideningFrom;
  private int widened;
  private boolean released;

  /**
   * Refers to some arrays, which their owner may change between solves. All must be {@link
   * #finite}.
   */
  public Bounds(
      double[] lower,
      double[] upper,
      double[] offset,
      double[] lowerWidening,
      double[] upperWidening,
      boolean[] releasable) {
    this.lower = lower;
    this.upper = upper;
    this.offset = offset;
    this.lowerWidening = lowerWidening;
    this.upperWidening = upperWidening;
    this.releasable = releasable;
  }

  /** Returns plain bounds on Gy, whose sides are still to be set. */
  static Bounds plain(int rows) {
    double[] zeros = new double[rows];
    return new Bounds(zeros.clone(), zeros.clone(), zeros, zeros, zeros, new boolean[0]);
  }

  /** Returns a bound, or what stands in for an infinite one. */
  public static double finite(double bound) {
    return bound > MISSING ? MISSING : bound < -MISSING ? -MISSING : bound;
  }

  /** Tells whether a bound on Gy is a real one. */
  static boolean exists(double bound) {
    return Math.abs(bound) < MISSING / 2;
  }

  void read(double[] lowerIn, double[] upperIn) {
    for (int row = 0; row < lower.length; row++) {
      lower[row] = finite(lowerIn[row]);
      upper[row] = finite(upperIn[row]);
    }
  }

  /**
   * Gives the first rows the widening from some place on, and says if the releasable ones are
   * released.
   */
  public void widen(int from, int rows, boolean release) {
    wideningFrom = from;
    widened = rows;
    released = release;
  }

  /** Returns a row's bound on Gy. */
  public double lower(int row) {
    return released && releasable[row]
        ? Double.NEGATIVE_INFINITY
        : lower[row] - (row < widened ? lowerWidening[wideningFrom + row] : 0) - offset[row];
  }

  public double upper(int row) {
    return released && releasable[row]
        ? Double.POSITIVE_INFINITY
        : upper[row] + (row < widened ? upperWidening[wideningFrom + row] : 0) - offset[row];
  }

  /** Returns the upper one for a positive side, and else the lower. */
  double on(double side, int row) {
    return side > 0 ? upper(row) : lower(row);
  }

  /**
   * Writes 0 for each row of Gy that is within a tolerance of its plain bounds, and more for the
   * others.
   */
  void writeExcess(double[] values, double tolerance, double[] excess) {
    for (int row = 0; row < excess.length; row++) {
      double value = values[row] + offset[row];
      double above = value - upper[row] - tolerance;
      double below = lower[row] - value - tolerance;
      excess[row] = above + Math.abs(above) + (below + Math.abs(below));
    }
  }

  /** Writes the bounds on Gy. */
  public void write(double[] lowerOut, double[] upperOut) {
    for (int row = 0; row < offset.length; row++) {
      lowerOut[row] = lower[row] < -MISSING / 2 ? Double.NEGATIVE_INFINITY : lower(row);
      upperOut[row] = upper[row] > MISSING / 2 ? Double.POSITIVE_INFINITY : upper(row);
    }
  }

  /** Returns the size of a problem's data: how far y = 0 is from its bounds, and at least 1. */
  double scale() {
    double scale = 1;
    for (int row = 0; row < offset.length; row++) {
      if (lower(row) > scale || -upper(row) > scale) {
        scale = Math.max(lower(row), -upper(row));
      }
    }
    return scale;
  }
}
