package org.satmpc.solver;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Vec;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Shields the controller from a plugin: whatever it throws or returns wrongly is giving up. */
public final class GuardedSolver implements QpSolver {
  private static final Logger LOG = LoggerFactory.getLogger(GuardedSolver.class);

  private final QpSolver plugin;
  private final Kkt kkt;
  private final double[] lowerCopy;
  private final double[] upperCopy;
  private boolean warned;

  private GuardedSolver(QpSolver plugin, Rows rows) {
    this.plugin = plugin;
    kkt = new Kkt(rows);
    lowerCopy = new double[rows.count()];
    upperCopy = new double[rows.count()];
  }

  /** Returns a source of solvers whose answers can be trusted. */
  public static Supplier<QpSolver> prepare(QpSolverProvider provider, double[][] matrix) {

    Rows rows = Rows.plain(matrix, matrix[0].length);
    Supplier<QpSolver> plugins = provider.prepare(rows.dense());
    return () -> new GuardedSolver(plugins.get(), rows);
  }

  @Override
  public Result solve(
      double[] lower, double[] upper, double[] y, double[] multipliers, BooleanSupplier budget) {
    Vec.copy(lower, lowerCopy);
    Vec.copy(upper, upperCopy);
    try {
      Result result = plugin.solve(lowerCopy, upperCopy, y, multipliers, budget);
      if (result == Result.SOLVED && kkt.holds(lower, upper, y, multipliers)) {
        return result;
      }
      if (result != Result.INFEASIBLE && result != Result.GAVE_UP) {
        warnOnce("its answer failed the optimality check");
      }
    } catch (
        Throwable fault) { // A native binding can throw any Error, and the plant is still running.
      warnOnce(fault);
    }
    Arrays.fill(multipliers, 0);
    return Result.GAVE_UP;
  }

  @Override
  public void reset() {
    try {
      plugin.reset();
    } catch (Throwable fault) {
      warnOnce(fault);
    }
  }

  private void warnOnce(Object cause) {
    if (!warned) {
      warned = true;
      LOG.warn(
          "The QP solver failed: {}. Further failures show only in the step's status.",
          String.valueOf(cause));
    }
  }
}
