package org.satmpc.solver;

import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Bounds;
import org.satmpc.activeset.Multipliers;
import org.satmpc.activeset.Point;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Vec;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;

/** A QP solver as the planner sees it: the built-in one, or a plugin whose answers are checked. */
public interface BackEnd {
  /**
   * Solves as {@link QpSolver#solve} does. Unless the budget ran out, GAVE_UP means that a plugin
   * failed on a QP that has a solution.
   */
  QpSolver.Result solve(Bounds bounds, Point y, Multipliers multipliers, BooleanSupplier budget);

  /** Returns a row of Gy for the point that was just solved. */
  double value(int row, Point y);

  void reset();

  /** Returns a source of solvers for the rows of G. */
  static Supplier<BackEnd> prepare(QpSolverProvider provider, double[][] matrix) {
    if (provider instanceof ActiveSetProvider) {
      Rows rows = Rows.cached(matrix, matrix[0].length);
      return () -> new BuiltIn(new ActiveSetSolver(rows));
    }
    Supplier<QpSolver> plugins = GuardedSolver.prepare(provider, matrix);
    Rows rows = Rows.plain(matrix, matrix[0].length);
    return () ->
        new Plugin(
            plugins.get(),
            new BuiltIn(new ActiveSetSolver(rows)),
            matrix,
            new double[matrix.length],
            new double[matrix.length],
            new double[matrix.length]);
  }

  /** It checks its own answers. A QP on which rounding defeats it is as good as infeasible. */
  record BuiltIn(ActiveSetSolver solver) implements BackEnd {
    @Override
    public QpSolver.Result solve(
        Bounds bounds, Point y, Multipliers multipliers, BooleanSupplier budget) {
      return solver.solve(bounds, y, multipliers, budget) == ActiveSetSolver.Result.SOLVED
          ? QpSolver.Result.SOLVED
          : QpSolver.Result.INFEASIBLE;
    }

    @Override
    public double value(int row, Point y) {
      return solver.value(row);
    }

    @Override
    public void reset() {
      solver.reset();
    }
  }

  /** It gets every row's bounds and multiplier. Where it fails, the built-in one judges the QP. */
  record Plugin(
      QpSolver solver, BuiltIn judge, double[][] rows, double[] lower, double[] upper, double[] all)
      implements BackEnd {
    @Override
    public QpSolver.Result solve(
        Bounds bounds, Point y, Multipliers multipliers, BooleanSupplier budget) {
      bounds.write(lower, upper);
      multipliers.write(all);
      boolean solved =
          solver.solve(lower, upper, y.values(), all, budget) == QpSolver.Result.SOLVED;
      multipliers.read(all);
      if (solved) {
        return QpSolver.Result.SOLVED;
      }
      return judge.solve(bounds, y, multipliers, budget) == QpSolver.Result.SOLVED
          ? QpSolver.Result.GAVE_UP
          : QpSolver.Result.INFEASIBLE;
    }

    @Override
    public double value(int row, Point y) {
      return Vec.dot(rows[row], y.values());
    }

    @Override
    public void reset() {
      judge.reset();
      solver.reset();
    }
  }
}
