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
  /** Solves as {@link QpSolver#solve} does. */
  boolean solves(Bounds bounds, Point y, Multipliers multipliers, BooleanSupplier budget);

  /** Returns a row of Gy for the point that was just solved. */
  double value(int row, Point y);

  void reset();

  /** Tells whether a provider's solvers are the built-in one. */
  static boolean isBuiltIn(QpSolverProvider provider) {
    return provider instanceof ActiveSetProvider;
  }

  /** Returns a source of solvers for the rows of G. */
  static Supplier<BackEnd> prepare(QpSolverProvider provider, double[][] matrix) {
    if (isBuiltIn(provider)) {
      Rows rows = Rows.cached(matrix, matrix[0].length);
      return () -> new BuiltIn(new ActiveSetSolver(rows));
    }
    Supplier<QpSolver> plugins = GuardedSolver.prepare(provider, matrix);
    return () ->
        new Plugin(
            plugins.get(),
            matrix,
            new double[matrix.length],
            new double[matrix.length],
            new double[matrix.length]);
  }

  /** It checks its own answers. */
  record BuiltIn(ActiveSetSolver solver) implements BackEnd {
    @Override
    public boolean solves(Bounds bounds, Point y, Multipliers multipliers, BooleanSupplier budget) {
      return solver.solve(bounds, y, multipliers, budget) == ActiveSetSolver.Result.SOLVED;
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

  /** It gets every row's bounds and multiplier. */
  record Plugin(QpSolver solver, double[][] rows, double[] lower, double[] upper, double[] all)
      implements BackEnd {
    @Override
    public boolean solves(Bounds bounds, Point y, Multipliers multipliers, BooleanSupplier budget) {
      bounds.write(lower, upper);
      multipliers.write(all);
      boolean solved =
          solver.solve(lower, upper, y.values(), all, budget) == QpSolver.Result.SOLVED;
      multipliers.read(all);
      return solved;
    }

    @Override
    public double value(int row, Point y) {
      return Vec.dot(rows[row], y.values());
    }

    @Override
    public void reset() {
      solver.reset();
    }
  }
}
