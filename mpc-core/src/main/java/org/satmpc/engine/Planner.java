package org.satmpc.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.qp.QpSolver;

/** Solves one controller's QPs, each from the last one's active rows. */
final class Planner {
  private final Blueprint blueprint;
  private final RowBounds bounds;
  private final StepBudget budget;
  private final QpSolver solver;
  private final QpSolver firstSolver;
  private final double[] y;
  private final double[] multipliers;

  /** False while y and the multipliers are all zero. */
  private boolean constrained;

  Planner(Blueprint blueprint, RowBounds bounds, StepBudget budget) {
    this.blueprint = blueprint;
    this.bounds = bounds;
    this.budget = budget;
    solver = blueprint.qp.solvers.get();
    firstSolver = blueprint.firstQp == blueprint.qp ? solver : blueprint.firstQp.solvers.get();
    y = new double[blueprint.qp.variables];
    multipliers = new double[blueprint.layout.rows];
  }

  void reset() {
    forget();
    solver.reset();
    firstSolver.reset();
  }

  private void forget() {
    if (constrained) {
      Arrays.fill(y, 0);
      Arrays.fill(multipliers, 0);
      constrained = false;
    }
  }

  /** Moves the guess on by one step. */
  void shift() {
    if (constrained) {
      blueprint.layout.shift(multipliers);
    }
  }

  /** Replaces the plan by the optimal one, or returns false and leaves it alone. */
  boolean solve(double[] parameters, long age, boolean hasPreviousInput, Plan plan) {
    ParametricQp qp = hasPreviousInput ? blueprint.qp : blueprint.firstQp;
    bounds.predict(qp, parameters);
    if (bounds.admitLqr()) {
      forget();
    } else {
      bounds.update(age);
      constrained = true;
      QpSolver.Result result =
          (hasPreviousInput ? solver : firstSolver)
              .solve(bounds.lower, bounds.upper, y, multipliers, budget);
      if (result != QpSolver.Result.SOLVED || budget.isLate()) {
        // Work that the budget cut short is a good guess for the next step; any other failure is
        // not.
        if (!budget.isSpent()) {
          forget();
        }
        return false;
      }
    }
    plan.adopt(qp, parameters, y);
    return true;
  }

  /** Names the limits on which the last solve ended. */
  List<String> activeLimits() {
    RowLayout layout = blueprint.layout;
    return IntStream.range(0, layout.rows)
        .filter(row -> multipliers[row] != 0)
        .mapToObj(
            row -> {
              int output = layout.output[row];
              String when =
                  row >= layout.steadyStart
                      ? "at the steady state"
                      : row >= layout.terminalStart
                          ? "after the horizon"
                          : "at step " + (layout.stage(row) + (output < blueprint.model.m ? 0 : 1));
              return blueprint.model.corridor.name(output, multipliers[row] > 0) + " " + when;
            })
        .distinct()
        .toList();
  }
}
