package org.satmpc.qp;

import java.util.function.BooleanSupplier;

/**
 * Solves a sequence of least-distance problems with one matrix G and changing bounds:
 *
 * <pre>minimise ½‖y‖²  subject to  lower ≤ Gy ≤ upper.</pre>
 *
 * <p>Every strictly convex QP has this form after a change of variables, and the controller makes
 * that change. A solver belongs to one controller and is called by one thread at a time.
 */
@FunctionalInterface
public interface QpSolver {
  /** How a solve ended. */
  enum Result {
    /** The answer is optimal. */
    SOLVED,
    /** No y meets the bounds. */
    INFEASIBLE,
    /** The budget ran out, or the solver could not reach an accurate answer. */
    GAVE_UP
  }

  /**
   * Solves one problem. The controller trusts a plugin's answer only after checking its KKT
   * residuals, so each row must be met to 5·10⁻⁷.
   *
   * @param lower one bound for each row, or −∞
   * @param upper one bound for each row, or +∞
   * @param y receives the solution
   * @param multipliers holds a guess on entry, and receives μ with y + Gᵀμ = 0: positive where a
   *     row is at its upper bound, negative at its lower, and 0 elsewhere
   * @param budget to be asked before each iteration; false means give up
   */
  Result solve(
      double[] lower, double[] upper, double[] y, double[] multipliers, BooleanSupplier budget);

  /** Forgets what earlier solves left behind, so that a run does not depend on the one before. */
  default void reset() {}
}
