package org.satmpc.planner;

import java.util.Arrays;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Point;
import org.satmpc.linalg.Vec;

/**
 * Solves the QP with soft limits on the state. It always uses the built-in solver, which a plugin
 * cannot break.
 */
final class SoftSolver {
  /**
   * A state further than this many excursions from the origin is planned for as if it were this
   * far.
   */
  private static final double FURTHEST = 1e4;

  private final ParametricQp qp;
  private final SoftRows soft;
  private final RowBounds bounds;
  private final StepBudget budget;
  private final ActiveSetSolver solver;
  private final double[] nearer;
  private final double[] hardLower;
  private final double[] hardUpper;
  private final double[] lower;
  private final double[] upper;
  private final double[] y;
  private final Point moves;
  private final double[] multipliers;

  /** The steps since the last solve. Only that of the step before is a good guess. */
  private long idleSteps = 2;

  SoftSolver(ParametricQp qp, RowBounds bounds, StepBudget budget) {
    this.qp = qp;
    this.bounds = bounds;
    this.budget = budget;
    soft = qp.soft();
    solver = new ActiveSetSolver(soft.rows);
    nearer = new double[qp.later.form().free.length];
    hardLower = new double[qp.rowCount];
    hardUpper = new double[qp.rowCount];
    lower = new double[soft.rows.count()];
    upper = new double[lower.length];
    multipliers = new double[lower.length];
    y = new double[soft.rows.variables()];
    moves = new Point(qp.later.form().variables);
  }

  void forget() {
    solver.reset();
    idleSteps = 2;
  }

  void nextStep() {
    idleSteps++;
  }

  /**
   * Plans with the full input range, for parameters whose error is zero, and writes the first
   * input.
   */
  void recover(double[] parameters, Plan plan, double[] input) {
    double distance = distance(parameters);
    Arrays.fill(nearer, 0);
    Vec.addScaled(Math.min(1, FURTHEST / distance), parameters, nearer);
    if (!solve(nearer, Long.MAX_VALUE, Math.min(distance, FURTHEST), true)) {
      Arrays.fill(moves.blank(), 0);
    }
    plan.adopt(qp.later.form(), nearer, moves);
    plan.input(nearer, input);
  }

  /** Replaces the plan by one that keeps the headroom, or returns false and leaves it alone. */
  boolean relax(double[] parameters, long age, Plan plan) {
    boolean solved = solve(parameters, age, distance(parameters), false);
    if (solved) {
      plan.adopt(qp.later.form(), parameters, moves);
    }
    return solved;
  }

  /** Returns how many excursions the state is from the origin, and at least 1. */
  private double distance(double[] parameters) {
    double distance = 1;
    for (int i = 0; i < qp.excursion.length; i++) {
      distance = Math.max(distance, Math.abs(parameters[i]) / qp.excursion[i]);
    }
    return distance;
  }

  private boolean solve(double[] parameters, long age, double distance, boolean fullRange) {
    bounds.predict(qp.later.form(), parameters);
    bounds.at(age, true).write(hardLower, hardUpper);
    bounds.admitOrigin(hardLower, hardUpper);
    // The pull of the cost grows with the distance, and the penalty must stay ahead of it.
    setBounds(soft.origin * distance, fullRange);
    guess();
    boolean solved =
        solver.solve(lower, upper, y, multipliers, budget) == ActiveSetSolver.Result.SOLVED;
    soft.dropSlacks(y, moves.values());
    return solved;
  }

  private void setBounds(double origin, boolean fullRange) {

    for (int i = 0; i < lower.length; i++) {
      int row = soft.source[i];
      double headroom = fullRange ? soft.headroom[i] : 0;
      if (row < 0) {
        lower[i] = origin;
        upper[i] = Double.POSITIVE_INFINITY;
      } else if (soft.side[i] == 0) {
        lower[i] = hardLower[row] - headroom;
        upper[i] = hardUpper[row] + headroom;
      } else {
        lower[i] =
            soft.side[i] < 0
                ? hardLower[row] - headroom + soft.sigma * origin
                : Double.NEGATIVE_INFINITY;
        upper[i] =
            soft.side[i] > 0
                ? hardUpper[row] + headroom - soft.sigma * origin
                : Double.POSITIVE_INFINITY;
      }
    }
  }

  private void guess() {
    if (idleSteps == 1) {
      for (int i = 0; i < multipliers.length; i++) {
        multipliers[i] = multipliers[soft.next[i]];
      }
    } else {
      for (int i = 0; i < multipliers.length; i++) {
        multipliers[i] = soft.source[i] < 0 ? -1 : 0;
      }
    }
    idleSteps = 0;
  }
}
