package org.satmpc.planner;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.activeset.Bounds;
import org.satmpc.activeset.Multipliers;
import org.satmpc.activeset.Point;
import org.satmpc.linalg.Vec;
import org.satmpc.solver.BackEnd;

/** Solves the QP with hard rows, each time from the last one's active rows. */
final class HardSolver {
  private final ParametricQp qp;
  private final RowBounds bounds;
  private final StepBudget budget;
  private final BackEnd solver;
  private final BackEnd firstSolver;

  private final Point y;
  private final Multipliers multipliers;

  /** Turns the values of the first rows into the first nominal input. */
  private final double[] perValue;

  private final double[] end;

  /** False while y and the multipliers are all zero. */
  private boolean constrained;

  private boolean missedTerminalSet;

  HardSolver(ParametricQp qp, RowBounds bounds, StepBudget budget) {
    this.qp = qp;
    this.bounds = bounds;
    this.budget = budget;
    solver = qp.later.solvers().get();
    firstSolver = qp.first.equals(qp.later) ? solver : qp.first.solvers().get();

    y = new Point(qp.later.form().variables);
    multipliers = new Multipliers(qp.rowCount);
    perValue =
        Vec.of(
            qp.dynamics.inputs(),
            i -> 1 / qp.layout.constraints.get(i).row()[qp.dynamics.states() + i]);
    end = new double[qp.rowCount - qp.layout.rows];
  }

  void reset() {
    forget();
    solver.reset();
    firstSolver.reset();
  }

  private void forget() {
    if (constrained) {
      Arrays.fill(y.blank(), 0);
      multipliers.clear();
      constrained = false;
    }
  }

  /** Moves the guess on by one step. */
  void nextStep() {
    multipliers.rename(qp.nextGuess);
  }

  /**
   * Takes the guess of a solver whose QP differs in its terminal rows, and leaves that one none.
   */
  void takeOver(HardSolver other) {
    RowLayout from = other.qp.layout;
    multipliers.clear();
    for (int i = 0; i < other.multipliers.count(); i++) {
      int row = other.multipliers.row(i);
      if (!from.isTerminal(row)) {
        multipliers.add(
            row < from.steadyStart ? row : row - from.steadyStart + qp.layout.steadyStart,
            other.multipliers.value(i));
      }
    }
    constrained = true;
    other.forget();
  }

  /** Tells whether the guess has a terminal row. */
  boolean expectsTerminalRow() {
    for (int i = 0; i < multipliers.count(); i++) {
      if (qp.layout.isTerminal(multipliers.row(i))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Replaces the plan and its first nominal input by the optimal ones, or returns false and leaves
   * them alone.
   */
  boolean solve(
      double[] parameters,
      long age,
      boolean hasPreviousInput,
      boolean checksFacts,
      Plan plan,
      double[] input) {
    Condensation form = (hasPreviousInput ? qp.later : qp.first).form();
    BackEnd used = hasPreviousInput ? solver : firstSolver;
    missedTerminalSet = false;
    bounds.predict(form, parameters);
    if (!(multipliers.count() > 0 && bounds.refuses(multipliers.row(0))) && bounds.admitLqr()) {
      forget();
    } else {
      constrained = true;
      Bounds present = bounds.at(age, checksFacts);
      if (!used.solves(present, y, multipliers, budget) || budget.isLate()) {
        // Work that the budget cut short is a good guess for the next step; any other failure is
        // not.
        if (!budget.isSpent()) {
          forget();
        }
        return false;
      }
    }
    if (qp.whole != null) {
      for (int i = 0; i < end.length; i++) {
        end[i] = value(used, qp.layout.rows + i);
      }
      missedTerminalSet = !qp.whole.screen().admits(end, bounds);
    }
    if (!missedTerminalSet) {
      plan.adopt(form, parameters, y);
      for (int i = 0; i < perValue.length; i++) {
        input[i] = perValue[i] * value(used, i);
      }
    }
    return !missedTerminalSet;
  }

  private double value(BackEnd used, int row) {
    if (!constrained) {
      return bounds.response(row);
    }
    return bounds.response(row) + used.value(row, y);
  }

  /** Tells whether the last solve failed only by rows that this QP leaves out. */
  boolean missedTerminalSet() {
    return missedTerminalSet;
  }

  /** Names the limits on which the last solve ended. */
  List<String> activeLimits() {
    return IntStream.range(0, multipliers.count())
        .filter(i -> multipliers.value(i) != 0)
        .boxed()
        .sorted(Comparator.comparingInt(multipliers::row))
        .map(i -> qp.layout.name(multipliers.row(i), multipliers.value(i) > 0))
        .distinct()
        .toList();
  }
}
