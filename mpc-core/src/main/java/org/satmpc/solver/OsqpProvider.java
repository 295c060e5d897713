package org.satmpc.solver;

import java.util.function.Supplier;
import org.satmpc.activeset.Rows;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;

/** The back end named osqp: ojAlgo's Java re-implementation of OSQP, not the C library. */
public final class OsqpProvider implements QpSolverProvider {
  @Override
  public String name() {
    return "osqp";
  }

  @Override
  public Supplier<QpSolver> prepare(double[][] rows) {
    Rows shared = Rows.cached(rows, rows[0].length);
    return () -> new OsqpSolver(shared);
  }
}
