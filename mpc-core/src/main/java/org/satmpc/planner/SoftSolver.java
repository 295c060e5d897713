package org.satmpc.planner;

import java.util.Arrays;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Bounds;
import org.satmpc.activeset.Point;
import org.satmpc.linalg.Vec;

/**
 * Solves the QP with soft state limits, and with no headroom but a given one. It always uses the
 * built-in solver, which a plugin cannot break.
 */
final class SoftSolver {
  /**
   * A state further than this many excursions from the origin is planned for as if it were this
   * far.
   */
  private static final double FURTHEST = 1e4;

  /** A slack under this share of a limit's scale is within what plans keep clear anyway. */
  private static final double NO_SLACK = 5e-7;

  private final SoftRows soft;
  private final StepBudget budget;
  private final ActiveSetSolver solver;
  private final double[] excursion;
  private final double[] nearer;
  private final double[] lower;
  private final double[] upper;
  private final double[] y;
  private final double[] multipliers;
  private final Point moves;
  private final Plan plan;
  final RowBounds bounds;

  /** The steps since the last solve. Only that of the step before is a good guess. */
  private long idleSteps = 2;

  private boolean hasSlack;

  SoftSolver(SoftRows soft, StepBudget budget) {
    this.soft = soft;
    this.budget = budget;
    bounds = new RowBounds(soft.form, false);
    solver = new ActiveSetSolver(soft.rows);
    excursion = soft.form.dynamics.regulator().excursion();
    nearer = new double[soft.form.negligible.length];
    lower = new double[soft.rows.count()];
    upper = new double[lower.length];
    multipliers = new double[lower.length];
    y = new double[soft.rows.variables()];
    moves = new Point(soft.form.variables);
    plan = new Plan(soft.form, soft.form.variables);
  }

  void reset() {
    solver.reset();
    idleSteps = 2;
  }

  void nextStep() {
    idleSteps++;
  }

  /** Solves, and tells whether that worked. If not, the plan is the LQR's. */
  boolean solve(Parameters parameters) {
    double distance = 1;
    for (int i = 0; i < excursion.length; i++) {
      distance = Math.max(distance, Math.abs(parameters.values[i]) / excursion[i]);
    }
    Arrays.fill(nearer, 0);
    Vec.addScaled(Math.min(1, FURTHEST / distance), parameters.values, nearer);
    bounds.update(parameters, nearer);
    // The pull of the cost grows with the distance, and the penalty must stay ahead of it.
    double offset = soft.offset * Math.min(distance, FURTHEST);
    setBounds(bounds.at(parameters.age), offset);
    guess();
    boolean solved =
        solver.solve(lower, upper, y, multipliers, budget) == ActiveSetSolver.Result.SOLVED;
    if (!solved) {
      Arrays.fill(y, 0);
    }
    soft.dropSlacks(y, moves.blank());
    hasSlack = !solved || distance > FURTHEST;
    for (int i = 0; i < lower.length && !hasSlack; i++) {
      hasSlack = soft.source[i] < 0 && soft.sigma[i] * solver.value(i) - offset > NO_SLACK;
    }
    return solved;
  }

  /** Tells whether the last solution breaks a tightened limit, or may do so. */
  boolean hasSlack() {
    return hasSlack;
  }

  /** Returns the last solution as a plan, and writes its command v₀ + Ke. */
  Plan adopt(Parameters parameters, double[] command) {
    plan.start(nearer, moves, bounds.terms(parameters));
    Vec.copy(plan.meanInput(), command);
    return plan;
  }

  private void setBounds(Bounds hard, double offset) {
    for (int i = 0; i < lower.length; i++) {
      int row = soft.source[i];
      int side = soft.side[i];
      if (row < 0) {
        lower[i] = offset / soft.sigma[i];
        upper[i] = Double.POSITIVE_INFINITY;
      } else {
        lower[i] = side > 0 ? Double.NEGATIVE_INFINITY : hard.lower(row) - side * offset;
        upper[i] = side < 0 ? Double.POSITIVE_INFINITY : hard.upper(row) - side * offset;
      }
    }
  }

  private void guess() {
    for (int i = 0; i < multipliers.length; i++) {
      multipliers[i] = idleSteps == 1 ? multipliers[soft.next[i]] : soft.source[i] < 0 ? -1 : 0;
    }
    idleSteps = 0;
  }
}
