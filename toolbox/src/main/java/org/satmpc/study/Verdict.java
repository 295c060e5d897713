package org.satmpc.study;

import java.util.Comparator;
import java.util.function.Function;
import org.satmpc.sim.Summary;

/** What the observed violations say about ε, at 95% confidence. */
public enum Verdict {
  /** The upper confidence bound is within ε. */
  KEPT,
  /** The confidence bounds lie on both sides of ε. */
  UNDECIDED,
  /** The lower confidence bound exceeds ε. */
  BROKEN;

  /** Judges all steps, and each limit by its own ε. The worst verdict counts. */
  public static Verdict of(Summary summary) {
    return worst(summary, part -> of(part, part.violation()));
  }

  /** Judges all steps, promised or not. A loop that diverged is broken, with or without limits. */
  public static Verdict of(Summary summary, double violation) {
    return summary.divergedRuns() > 0
        ? BROKEN
        : between(summary.violationLowerBound(), summary.violationUpperBound(), violation);
  }

  /** Judges the promise likewise. */
  public static Verdict ofPromise(Summary summary) {
    return worst(summary, part -> ofPromise(part, part.violation()));
  }

  /** Judges the promise alone. It is never called kept beside runs that diverged. */
  public static Verdict ofPromise(Summary summary, double violation) {
    double upper = summary.divergedRuns() > 0 ? 1 : summary.guaranteedViolationUpperBound();
    return between(summary.guaranteedViolationLowerBound(), upper, violation);
  }

  private static Verdict worst(Summary summary, Function<Summary, Verdict> judge) {
    return summary.byLimit().stream()
        .map(judge)
        .max(Comparator.naturalOrder())
        .orElseGet(() -> judge.apply(summary));
  }

  private static Verdict between(double lower, double upper, double violation) {
    return upper <= violation ? KEPT : lower > violation ? BROKEN : UNDECIDED;
  }
}
