package org.satmpc.activeset;

import java.util.Arrays;
import org.satmpc.linalg.Vec;

/** The rows' values at the solver's present point, and which of them break their bounds. */
final class ViolatedRows {
  /** The rounding error of a sum, relative to the size of its terms. */
  static final double ROUNDING = 4e-15;

  private static final double TOLERANCE = ActiveSetSolver.TOLERANCE;

  /** After a row with an excess, this many are looked at one by one. */
  private static final int NEARBY = 6;

  private final Rows rows;
  private final WorkingSet set;

  /**
   * The rounding error of a value for each unit of its row's norm, and the most that is forgiven.
   */
  private double noise;

  private double mostNoise;

  private final double[] excess;
  private final double[] zeros;

  final double[] values;

  /** The violated rows, and how far their bounds lie from y. */
  final int[] violated;

  final double[] distances;

  /** Positive for a row above its upper bound. */
  final double[] sides;

  int count;

  /** The place in those lists of the furthest. */
  int worst;

  ViolatedRows(Rows rows, WorkingSet set) {
    this.rows = rows;
    this.set = set;
    values = new double[rows.count()];
    excess = new double[rows.count()];
    zeros = new double[rows.count()];
    violated = new int[rows.count()];
    distances = new double[rows.count()];
    sides = new double[rows.count()];
  }

  /** Computes Gy quickly from the Gram rows, to an accuracy that falls as multipliers grow. */
  void estimate(double weight) {
    set.valuesFromGram(values);
    noise = ROUNDING * weight;
    mostNoise = Double.POSITIVE_INFINITY;
  }

  /** Computes y and Gy accurately. However large y is, no more rounding is forgiven than stated. */
  void compute(double[] y, double forgiven) {
    set.point(y);
    set.refine(y, TOLERANCE / 10);
    rows.multiply(y, values);
    noise = ROUNDING * Vec.norm(y);
    mostNoise = forgiven;
  }

  private boolean isNegligible(double violation, int row) {
    return violation <= TOLERANCE
        || (violation <= TOLERANCE + noise * rows.norm(row) && violation <= TOLERANCE + mostNoise);
  }

  /** Lists the violated rows that are not held. */
  void find(Bounds bounds) {
    count = 0;
    worst = 0;
    bounds.writeExcess(values, TOLERANCE, excess);
    int row = nextExcess(0);
    while (row < excess.length) {
      // Violated rows lie close together, where a search would cost more than it skips.
      for (int end = row + 1; row < end && row < excess.length; row++) {
        if (excess[row] != 0) {
          end = row + NEARBY;
          if (!set.holds(row)) {
            examine(row, bounds);
          }
        }
      }
      row = nextExcess(row);
    }
  }

  /** Returns the first row from some on that has an excess, or the count of rows. */
  private int nextExcess(int from) {
    // The JVM compares arrays far faster than a loop can.
    int skipped = Arrays.mismatch(excess, from, excess.length, zeros, from, excess.length);
    return skipped < 0 ? excess.length : from + skipped;
  }

  private void examine(int row, Bounds bounds) {
    double above = values[row] - bounds.upper(row);
    double below = bounds.lower(row) - values[row];
    double violation = above > below ? above : below;
    if (violation > 0 && !isNegligible(violation, row)) {
      violated[count] = row;
      sides[count] = above > below ? 1 : -1;
      distances[count] = violation / rows.norm(row);
      worst = distances[count] > distances[worst] ? count : worst;
      count++;
    }
  }

  boolean heldRowsAreOnTheirBounds() {
    for (int a = 0; a < set.size; a++) {
      if (!isNegligible(Math.abs(values[set.index[a]] - set.bound[a]), set.index[a])) {
        return false;
      }
    }
    return true;
  }
}
