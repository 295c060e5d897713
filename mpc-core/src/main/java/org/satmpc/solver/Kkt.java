package org.satmpc.solver;

import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Vec;

/** Checks an answer against the optimality conditions, without allocating. */
final class Kkt {
  /** Less than the back-off that the controller keeps from every state limit. */
  private static final double FEASIBLE = 5e-7;

  private static final double STATIONARY = 1e-6;

  private final Rows rows;
  private final double[] residual;

  Kkt(Rows rows) {
    this.rows = rows;
    residual = new double[rows.variables()];
  }

  /** Tells whether y is feasible, stationary and complementary. Anything not finite fails. */
  boolean holds(double[] lower, double[] upper, double[] y, double[] multipliers) {
    double size = 1 + Vec.maxAbs(y);
    Vec.copy(y, residual);
    for (int i = 0; i < rows.count(); i++) {
      double value = Vec.dot(rows.row(i), y);
      if (!(value >= lower[i] - FEASIBLE && value <= upper[i] + FEASIBLE)) {
        return false;
      }
      // A multiplier counts only where its row is on the matching bound.
      if (multipliers[i] != 0
          && (multipliers[i] > 0 ? upper[i] - value : value - lower[i]) <= FEASIBLE) {
        Vec.addScaled(multipliers[i], rows.row(i), residual);
      }
    }
    return Double.isFinite(size) && Vec.maxAbs(residual) <= STATIONARY * size;
  }
}
