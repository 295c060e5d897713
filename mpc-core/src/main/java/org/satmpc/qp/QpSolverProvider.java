package org.satmpc.qp;

import java.util.function.Supplier;
import org.satmpc.plugin.Plugins;

/** A QP back end, found by name through {@link java.util.ServiceLoader}. */
public interface QpSolverProvider {
  /** Returns the name that {@code controller.solver} uses. */
  String name();

  /**
   * Does the work that all solvers for one matrix can share.
   *
   * @param rows the matrix G, which the provider may keep; some rows may be zero or dependent
   * @return a thread-safe source of new solvers
   */
  Supplier<QpSolver> prepare(double[][] rows);

  /**
   * Finds a back end: active-set, osqp, or a plugin's name.
   *
   * @param name what its {@link #name()} returns, as in {@code controller.solver}
   * @throws org.satmpc.error.InvalidProblemException if there is none of that name
   */
  static QpSolverProvider named(String name) {
    return Plugins.named(QpSolverProvider.class, QpSolverProvider::name, "controller.solver", name);
  }
}
