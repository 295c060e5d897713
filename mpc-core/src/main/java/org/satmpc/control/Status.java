package org.satmpc.control;

/** How the input of a step came about. */
public enum Status {
  /** The plan is optimal. */
  OPTIMAL,
  /** The solver failed or ran out of budget. The shifted plan is applied, and the promise holds. */
  FALLBACK,
  /** No plan was found that meets the tightened limits from here: best effort, and no promise. */
  RECOVERING,
  /**
   * Nothing was measured. The input comes from the prediction, the plan or the target; no promise.
   */
  NO_MEASUREMENT
}
