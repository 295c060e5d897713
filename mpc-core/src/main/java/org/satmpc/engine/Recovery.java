package org.satmpc.engine;

import java.util.Arrays;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.linalg.Vec;

/**
 * Best effort while there is no plan: the softened QP from the measurement, with the full input
 * range, or else the saturated LQR. It always uses the built-in solver, which a plugin cannot
 * break.
 */
final class Recovery {
  /**
   * A state further than this many swings from the origin is planned for as if it were this far.
   */
  private static final double FURTHEST = 1e4;

  private final Blueprint blueprint;
  private final SoftRows soft;
  private final RowBounds bounds;
  private final StepBudget budget;
  private final ActiveSetSolver solver;
  private final double[] nearer;
  private final double[] lower;
  private final double[] upper;
  private final double[] y;
  private final double[] multipliers;
  private boolean warm;

  Recovery(Blueprint blueprint, RowBounds bounds, StepBudget budget) {
    this.blueprint = blueprint;
    this.bounds = bounds;
    this.budget = budget;
    soft = blueprint.soft;
    solver = new ActiveSetSolver(soft.rows);
    nearer = new double[blueprint.qp.free.length];
    lower = new double[soft.rows.count()];
    upper = new double[lower.length];
    multipliers = new double[lower.length];
    y = new double[soft.rows.variables()];
  }

  void forget() {
    warm = false;
  }

  /** Plans for parameters whose error is zero, and writes the first input. */
  void solve(double[] parameters, Plan plan, double[] input) {
    double[] spread = blueprint.model.spread;
    double distance = 1;
    for (int i = 0; i < spread.length; i++) {
      distance = Math.max(distance, Math.abs(parameters[i]) / spread[i]);
    }
    Arrays.fill(nearer, 0);
    Vec.addScaled(Math.min(1, FURTHEST / distance), parameters, nearer);
    bounds.predict(blueprint.qp, nearer);
    bounds.update(Long.MAX_VALUE);
    // The pull of the cost grows with the distance, and the penalty must stay ahead of it.
    setBounds(soft.origin * Math.min(distance, FURTHEST));
    guess();
    if (solver.solve(lower, upper, y, multipliers, budget) != ActiveSetSolver.Result.SOLVED) {
      Arrays.fill(y, 0);
    }
    soft.dropSlacks(y);
    plan.adopt(blueprint.qp, nearer, y);
    plan.input(nearer, input);
  }

  private void setBounds(double origin) {
    RowLayout layout = blueprint.layout;
    for (int i = 0; i < lower.length; i++) {
      int row = soft.source[i];
      if (row < 0) {
        lower[i] = origin;
        upper[i] = Double.POSITIVE_INFINITY;
      } else if (soft.side[i] == 0) {
        TightenedConstraints.Output output = blueprint.model.corridor.output(layout.output[row]);
        double headroom = row < layout.terminalStart ? output.upperMargin(0) / output.scale() : 0;
        lower[i] = bounds.lower[row] - headroom;
        upper[i] = bounds.upper[row] + headroom;
      } else {
        lower[i] =
            soft.side[i] < 0 ? bounds.lower[row] + soft.sigma * origin : Double.NEGATIVE_INFINITY;
        upper[i] =
            soft.side[i] > 0 ? bounds.upper[row] - soft.sigma * origin : Double.POSITIVE_INFINITY;
      }
    }
  }

  private void guess() {
    if (warm) {
      System.arraycopy(
          multipliers,
          soft.stageRows,
          multipliers,
          0,
          (blueprint.layout.horizon - 1) * soft.stageRows);
    } else {
      for (int i = 0; i < multipliers.length; i++) {
        multipliers[i] = soft.source[i] < 0 ? -1 : 0;
      }
      warm = true;
    }
  }
}
