package org.satmpc.sim;

import java.math.BigDecimal;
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
  private BigDecimal cost = BigDecimal.ZERO;
  private boolean overflowed;

  void step(long nanos, Status status, boolean guaranteed) {
    stepNanos.recordValue(Math.max(0, nanos));
    fallbackSteps += status == Status.FALLBACK ? 1 : 0;
    recoveringSteps += status == Status.RECOVERING ? 1 : 0;
    stepsWithoutGuarantee += guaranteed ? 0 : 1;
  }

  void addCost(double runCost) {
    if (Double.isFinite(runCost)) {
      cost = cost.add(new BigDecimal(runCost));
    } else {
      overflowed = true;
    }
  }

  double cost() {
    return overflowed ? Double.POSITIVE_INFINITY : cost.doubleValue();
  }

  void add(Tally other) {
    stepNanos.add(other.stepNanos);
    inputViolations += other.inputViolations;
    saturatedSteps += other.saturatedSteps;
    fallbackSteps += other.fallbackSteps;
    recoveringSteps += other.recoveringSteps;
    stepsWithoutGuarantee += other.stepsWithoutGuarantee;
    divergedRuns += other.divergedRuns;
    cost = cost.add(other.cost);
    overflowed |= other.overflowed;
  }
}
