package org.satmpc.planner;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Bounds;
import org.satmpc.linalg.Columns;
import org.satmpc.linalg.Vec;
import org.satmpc.preview.MovingLimits;

/** One controller's QP bounds: the limits as seen from its origin, less the free response. */
final class RowBounds {
  private final RowLayout layout;

  private final double[] baseLower;
  private final double[] baseUpper;
  private final double[] response;

  private final Bounds bounds;
  private final int[] picked;
  private final double[] factors;

  /** What a trajectory adds to the free response. */
  final double[] ofTrajectory;

  /** The layout's bounds, as limits have moved them. */
  private final double[] limitLower;

  private final double[] limitUpper;
  private double[] origin = new double[0];
  private final double[] lowerShift;
  private final double[] upperShift;

  RowBounds(ParametricQp qp) {
    layout = qp.layout;
    baseLower = Vec.filled(qp.rowCount, Bounds.finite(Double.NEGATIVE_INFINITY));
    baseUpper = Vec.filled(qp.rowCount, Bounds.finite(Double.POSITIVE_INFINITY));
    response = new double[qp.rowCount];
    bounds =
        new Bounds(
            baseLower, baseUpper, response, layout.lowerWidening, layout.upperWidening, qp.facts);
    ofTrajectory = new double[layout.rows];
    picked = IntStream.range(0, qp.later.form().free.length).toArray();
    factors = new double[picked.length];
    limitLower = Arrays.stream(layout.lower).map(Bounds::finite).toArray();
    limitUpper = Arrays.stream(layout.upper).map(Bounds::finite).toArray();
    lowerShift = new double[layout.width];
    upperShift = new double[layout.width];
  }

  /** Takes each stage's limits. Those of the last stage hold for all rows after it. */
  void move(MovingLimits limits) {

    for (int row = 0; row < layout.rows; row++) {
      int constraint = layout.constraint[row];
      if (row < layout.terminalStart && constraint == 0) {
        limits.shifts(row / layout.width, lowerShift, upperShift);
      }
      limitLower[row] = Bounds.finite(layout.lower[row] + lowerShift[constraint]);
      limitUpper[row] = Bounds.finite(layout.upper[row] + upperShift[constraint]);
    }
  }

  /** Takes each constraint's value at the origin, over its scale. */
  void measureFrom(double[] atOrigin) {
    origin = atOrigin;
    // The stages repeat, and copies and plain differences are quicker than a look-up for each row.
    Vec.copy(atOrigin, baseUpper);
    for (int done = layout.width; done < layout.terminalStart; done *= 2) {
      System.arraycopy(baseUpper, 0, baseUpper, done, Math.min(done, layout.terminalStart - done));
    }
    for (int row = layout.terminalStart; row < layout.rows; row++) {
      baseUpper[row] = atOrigin[layout.constraint[row]];
    }
    for (int row = 0; row < layout.rows; row++) {
      baseLower[row] = limitLower[row] - baseUpper[row];
      baseUpper[row] = limitUpper[row] - baseUpper[row];
    }
  }

  /** Computes Fp, the rows under the LQR's plan. */
  void predict(Condensation qp, double[] parameters) {
    if (parameters.length <= Columns.AT_ONCE) {
      Columns.combine(qp.free, picked, parameters, parameters.length, 1, response);
    } else {
      Columns.combine(qp.free, picked, factors, pick(qp, parameters), 1, response);
    }
    if (qp.followsTrajectory) {
      Vec.addScaled(1, ofTrajectory, response);
    }
  }

  /**
   * Lists the parameters that matter, and counts them. At an anchoring the error is zero, and a
   * delay line at rest is zero but for rounding.
   */
  private int pick(Condensation qp, double[] parameters) {
    int count = 0;
    for (int i = 0; i < parameters.length; i++) {
      picked[count] = i;
      factors[count] = parameters[i];
      count += Math.abs(parameters[i]) <= qp.negligible[i] ? 0 : 1;
    }
    return count;
  }

  /** Returns a row of Fp. */
  double response(int row) {
    return response[row];
  }

  /** Tells whether the LQR's plan breaks a row's ultimate margins. */
  boolean refuses(int row) {
    return !(response[row] >= baseLower[row] && response[row] <= baseUpper[row]);
  }

  /** Tells whether the LQR's plan keeps even the ultimate margins, so that y = 0 is optimal. */
  boolean admitLqr() {
    // A set-point near a limit makes the steady state's rows the likeliest to refuse.
    return admitLqr(layout.steadyStart, layout.rows) && admitLqr(0, layout.steadyStart);
  }

  private boolean admitLqr(int from, int to) {
    for (int row = from; row < to; row++) {
      if (refuses(row)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns the bounds on Gy for the last prediction, with the margins of a tube of some age. The
   * rows that no input can reach may be left without.
   */
  Bounds at(long age, boolean checksFacts) {
    // The last stage belongs to the terminal set, so it keeps the ultimate margins.
    int from =
        (int)
            Math.min(layout.lowerWidening.length, Math.min(age, Integer.MAX_VALUE) * layout.width);
    int widened = Math.min(layout.lowerWidening.length - from, layout.terminalStart - layout.width);
    bounds.widen(from, widened, !checksFacts);
    return bounds;
  }

  /** Widens the steady state's bounds to take in the origin, which loads can push beyond them. */
  void admitOrigin(double[] lower, double[] upper) {
    for (int row = layout.steadyStart; row < layout.rows; row++) {
      lower[row] = Math.min(lower[row], -response[row] - ActiveSetSolver.TOLERANCE);
      upper[row] = Math.max(upper[row], -response[row] + ActiveSetSolver.TOLERANCE);
    }
  }

  /**
   * Tells whether a stage's row, as a deviation from the origin, is more than a distance beyond the
   * bounds of a new tube.
   */
  boolean isBeyond(int row, double value, double distance) {
    boolean widened =
        row < Math.min(layout.lowerWidening.length, layout.terminalStart - layout.width);
    return value + distance < baseLower[row] - (widened ? layout.lowerWidening[row] : 0)
        || value - distance > baseUpper[row] + (widened ? layout.upperWidening[row] : 0);
  }

  /**
   * Returns how far a value, measured from the origin, is inside the bounds of a terminal row of
   * another layout.
   */
  double room(RowLayout other, int row, double value) {
    int constraint = other.constraint[row];
    return Math.min(
        other.upper[row] + upperShift[constraint] - origin[constraint] - value,
        value - other.lower[row] - lowerShift[constraint] + origin[constraint]);
  }
}
