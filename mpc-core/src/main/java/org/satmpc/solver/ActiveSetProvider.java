package org.satmpc.solver;

import java.util.function.Supplier;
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
    return () -> new ActiveSetSolver(shared);
  }
}
