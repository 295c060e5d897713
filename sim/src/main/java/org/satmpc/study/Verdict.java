package org.satmpc.study;

import org.satmpc.sim.Summary;

/** What the observed violations say about ε, at 95% confidence. */
public enum Verdict {
  /** The upper confidence bound is within ε. */
  KEPT,
  /** The confidence bounds lie on both sides of ε. */
  UNDECIDED,
  /** The lower confidence bound exceeds ε. */
  BROKEN;

  public static Verdict of(Summary summary, double violation) {
    return summary.violationUpperBound() <= violation
        ? KEPT
        : summary.violationLowerBound() > violation ? BROKEN : UNDECIDED;
  }
}
