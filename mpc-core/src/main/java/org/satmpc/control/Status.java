package org.satmpc.control;

/** How the input of a step came about. */
public enum Status {
  /** The plan is optimal. */
  OPTIMAL,
  /** The solver failed or ran out of budget. The shifted plan is applied, and the promise holds. */
  FALLBACK,
  /** No plan was found that meets the tightened limits from here: best effort, and no promise. */
  RECOVERING,
  /** The state is not finite. The planned input is applied, or else the target's; no promise. */
  NO_MEASUREMENT
}
