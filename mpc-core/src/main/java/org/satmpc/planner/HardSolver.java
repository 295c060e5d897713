package org.satmpc.planner;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.qp.QpSolver;

/** Solves the QP with hard rows, each time from the last one's active rows. */
final class HardSolver {
  private final ParametricQp qp;
  private final RowBounds bounds;
  private final StepBudget budget;
  private final QpSolver solver;
  private final QpSolver firstSolver;
  private final double[] y;
  private final double[] multipliers;

  /** False while y and the multipliers are all zero. */
  private boolean constrained;

  private boolean missedTerminalSet;
  private final double[] end;

  HardSolver(ParametricQp qp, RowBounds bounds, StepBudget budget) {
    this.qp = qp;
    this.bounds = bounds;
    this.budget = budget;
    solver = qp.later.solvers().get();
    firstSolver = qp.first.equals(qp.later) ? solver : qp.first.solvers().get();
    y = new double[qp.later.form().variables];
    multipliers = new double[qp.layout.rows];
    end = new double[qp.swing.length + qp.dynamics.inputs()];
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
  void nextStep() {
    if (constrained) {
      qp.layout.shift(multipliers);
    }
  }

  /** Replaces the plan by the optimal one, or returns false and leaves it alone. */
  boolean solve(
      double[] parameters, long age, boolean hasPreviousInput, boolean checksFacts, Plan plan) {
    Condensation form = (hasPreviousInput ? qp.later : qp.first).form();
    missedTerminalSet = false;
    bounds.predict(form, parameters);
    if (bounds.admitLqr()) {
      forget();
    } else {
      bounds.update(age);
      if (!checksFacts) {
        bounds.release(qp.facts);
      }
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
    if (qp.whole != null) {
      form.end(parameters, y, end);
      missedTerminalSet = !qp.whole.screen().admits(end, bounds);
    }
    if (!missedTerminalSet) {
      plan.adopt(form, parameters, y);
    }
    return !missedTerminalSet;
  }

  /** Tells whether the last solve failed only by rows that this QP leaves out. */
  boolean missedTerminalSet() {
    return missedTerminalSet;
  }

  /** Names the limits on which the last solve ended. */
  List<String> activeLimits() {
    return IntStream.range(0, multipliers.length)
        .filter(row -> multipliers[row] != 0)
        .mapToObj(row -> qp.layout.name(row, multipliers[row] > 0))
        .distinct()
        .toList();
  }
}
