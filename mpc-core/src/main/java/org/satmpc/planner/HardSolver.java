package org.satmpc.planner;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.activeset.Multipliers;
import org.satmpc.activeset.Point;
import org.satmpc.plant.Constraint;
import org.satmpc.qp.QpSolver;
import org.satmpc.solver.BackEnd;

/** Solves the QP with hard rows, each time from the last one's active rows. */
final class HardSolver {
  private final ParametricQp qp;
  private final RowLayout layout;
  private final StepBudget budget;
  private final BackEnd solver;
  private final Point y;
  private final Multipliers multipliers;
  private final Plan plan;
  final RowBounds bounds;

  /** False while y and the multipliers are all zero. */
  private boolean constrained;

  HardSolver(ParametricQp qp, boolean keepsChosenHeadroom, StepBudget budget) {
    this.qp = qp;
    this.budget = budget;
    layout = qp.form.layout;
    bounds = new RowBounds(qp.form, keepsChosenHeadroom);
    solver = qp.solvers.get();
    y = new Point(qp.variables);
    multipliers = new Multipliers(layout.rows + layout.width);
    plan = new Plan(qp.form, qp.variables);
  }

  void reset() {
    forget();
    solver.reset();
  }

  private void forget() {
    if (constrained) {
      Arrays.fill(y.blank(), 0);
      multipliers.clear();
      constrained = false;
    }
  }

  /** Moves the guess on by one step. The last single step is guessed to stay as it was. */
  void nextStep() {
    multipliers.rename(qp.nextGuess, layout.tailStart - layout.width, layout.tailStart);
  }

  /** Solves. GAVE_UP means that the budget ran out or that a plugin failed. */
  QpSolver.Result solve(Parameters parameters) {
    bounds.update(parameters, parameters.values);
    if (!(multipliers.count() > 0 && bounds.refuses(multipliers.row(0))) && bounds.admitLqr()) {
      forget();
      return QpSolver.Result.SOLVED;
    }
    constrained = true;
    QpSolver.Result result = solver.solve(bounds.at(parameters.age), y, multipliers, budget);
    if (result == QpSolver.Result.SOLVED && !budget.isLate()) {
      return result;
    }
    if (budget.isSpent()) {
      // Work that the budget cut short is a good guess for the next step; any other failure is not.
      return QpSolver.Result.GAVE_UP;
    }
    forget();
    return result;
  }

  /** Tells whether any row binds the last solution. */
  boolean isConstrained() {
    return multipliers.count() > 0;
  }

  /** Tells whether a state limit does. */
  boolean meetsAStateLimit() {
    for (int i = 0; i < multipliers.count(); i++) {
      if (layout.isStateLimit(multipliers.row(i))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Tells whether the last solution's tail is beyond a limit by more than its coarseness explains.
   */
  boolean isStrained() {
    for (int i = 0; i < multipliers.count(); i++) {
      double give = qp.give[multipliers.row(i)];
      if (!layout.isZone(multipliers.row(i))
          && give * give * Math.abs(multipliers.value(i)) > Constraint.MARGIN) {
        return true;
      }
    }
    return false;
  }

  /** Returns the last solution as a plan, and writes its command v₀ + Ke. */
  Plan adopt(Parameters parameters, double[] command) {
    plan.start(parameters.values, y, bounds.terms(parameters));
    for (int i = 0; i < command.length; i++) {
      command[i] = bounds.command(i, constrained ? solver.value(i, y) : 0);
    }
    return plan;
  }

  /** Names the limits on which the last solve ended. */
  List<String> activeLimits() {
    return IntStream.range(0, multipliers.count())
        .filter(i -> !layout.isZone(multipliers.row(i)))
        .boxed()
        .sorted(Comparator.comparingInt(multipliers::row))
        .map(i -> layout.name(multipliers.row(i), multipliers.value(i) > 0))
        .distinct()
        .toList();
  }
}
