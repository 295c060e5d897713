package org.satmpc.solver;

import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Rows;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;

/** The default back end. */
public final class ActiveSetProvider implements QpSolverProvider {
  @Override
  public String name() {
    return "active-set";
  }

  @Override
  public Supplier<QpSolver> prepare(double[][] rows) {
    Rows shared = Rows.cached(rows, rows[0].length);
    return () -> backEnd(new ActiveSetSolver(shared));
  }

  static QpSolver backEnd(ActiveSetSolver solver) {
    return new QpSolver() {
      @Override
      public Result solve(
          double[] lower,
          double[] upper,
          double[] y,
          double[] multipliers,
          BooleanSupplier budget) {
        return switch (solver.solve(lower, upper, y, multipliers, budget)) {
          case SOLVED -> Result.SOLVED;
          case INFEASIBLE -> Result.INFEASIBLE;
          case GAVE_UP -> Result.GAVE_UP;
        };
      }

      @Override
      public void reset() {
        solver.reset();
      }
    };
  }
}
