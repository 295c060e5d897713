package org.satmpc.planner;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.activeset.Multipliers;
import org.satmpc.solver.BackEnd;

/** Solves the QP with hard rows, each time from the last one's active rows. */
final class HardSolver {
  private final ParametricQp qp;
  private final RowBounds bounds;
  private final StepBudget budget;
  private final BackEnd solver;
  private final BackEnd firstSolver;
  private final double[] y;
  private final Multipliers multipliers;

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
    multipliers = new Multipliers(qp.layout.rows);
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
      multipliers.clear();
      constrained = false;
    }
  }

  /** Moves the guess on by one step. */
  void nextStep() {
    qp.layout.shift(multipliers);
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
      constrained = true;
      if (!(hasPreviousInput ? solver : firstSolver)
              .solves(bounds.at(age, checksFacts), y, multipliers, budget)
          || budget.isLate()) {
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
    return IntStream.range(0, multipliers.count())
        .boxed()
        .sorted(Comparator.comparingInt(multipliers::row))
        .map(i -> qp.layout.name(multipliers.row(i), multipliers.value(i) > 0))
        .distinct()
        .toList();
  }
}
