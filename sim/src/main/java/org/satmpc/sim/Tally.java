package org.satmpc.sim;

import org.HdrHistogram.Histogram;
import org.satmpc.control.Status;

/** Totals over runs. All are exact, so the order of adding does not matter. */
final class Tally {
  final Histogram stepNanos = new Histogram(3);
  long inputViolations;
  long saturatedSteps;
  long fallbackSteps;
  long recoveringSteps;
  long stepsWithoutGuarantee;
  int divergedRuns;
  boolean priced;
  final ExactSum cost = new ExactSum();
  final ExactSum bill = new ExactSum();

  void step(long nanos, Status status, boolean guaranteed) {
    stepNanos.recordValue(Math.max(0, nanos));
    fallbackSteps += status == Status.FALLBACK ? 1 : 0;
    recoveringSteps += status == Status.RECOVERING ? 1 : 0;
    stepsWithoutGuarantee += guaranteed ? 0 : 1;
  }

  void add(Tally other) {
    stepNanos.add(other.stepNanos);
    inputViolations += other.inputViolations;
    saturatedSteps += other.saturatedSteps;
    fallbackSteps += other.fallbackSteps;
    recoveringSteps += other.recoveringSteps;
    stepsWithoutGuarantee += other.stepsWithoutGuarantee;
    divergedRuns += other.divergedRuns;
    cost.add(other.cost);
    bill.add(other.bill);
    priced |= other.priced;
  }
}
