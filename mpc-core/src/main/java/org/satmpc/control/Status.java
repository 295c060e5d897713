package org.satmpc.control;

/** How the input of a step came about. */
public enum Status {
  /** The plan is optimal. */
  OPTIMAL,
  /** The solver failed or ran out of budget. The shifted plan is applied, and the promise holds. */
  FALLBACK,
  /**
   * The next nominal state is inside a margin, as when a load pushes the plan, or no plan since the
   * anchoring has kept the limits: best effort, and no promise.
   */
  RECOVERING,
  /**
   * Nothing was measured. The input comes from the prediction, the plan or the target; no promise.
   */
  NO_MEASUREMENT
}
