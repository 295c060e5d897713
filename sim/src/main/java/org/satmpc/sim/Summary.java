package org.satmpc.sim;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.statistics.interval.BinomialConfidenceInterval;
import org.apache.commons.statistics.interval.Interval;
import org.satmpc.check.Checks;

/**
 * What a study observed. A violation is of any state limit under joint risk, and of the worst
 * single face under per-face risk. Where limits have an ε of their own, the figures on violations
 * are those of the worst entry of {@link #byLimit}. Counts of steps are over all runs.
 */
public final class Summary {
  private static final double DOUBT = 0.05;

  private final int runs;
  private final int steps;
  private final Violations violations;
  private final PromiseCount.Worst promise;
  private final Tally tally;
  private final int worstStep;
  private final Violations.Group group;
  private final List<Summary> byLimit;

  private Summary(
      int runs,
      int steps,
      Violations violations,
      Violations.Group group,
      PromiseCount.Worst promise,
      Tally tally,
      List<Summary> byLimit) {
    this.group = group;
    this.byLimit = byLimit;
    this.promise = promise;
    this.runs = runs;
    this.steps = steps;
    this.violations = violations;
    this.tally = tally;
    worstStep =
        1
            + IntStream.range(0, steps)
                .reduce(
                    (best, step) ->
                        violations.at(step, group) > violations.at(best, group) ? step : best)
                .orElse(0);
  }

  static Summary of(int runs, int steps, Violations violations, PromiseCount promise, Tally tally) {
    List<Summary> parts =
        violations.groups().stream()
            .map(
                group ->
                    new Summary(
                        runs,
                        steps,
                        violations,
                        group,
                        promise.worst(runs, group),
                        tally,
                        List.of()))
            .toList();
    if (!violations.isMixed()) {
      return parts.get(0);
    }
    Summary worst =
        Collections.max(
            parts,
            Comparator.<Summary, Boolean>comparing(
                    part -> part.violationLowerBound() > part.violation())
                .thenComparing(part -> part.guaranteedViolationLowerBound() > part.violation())
                .thenComparing(part -> part.violationUpperBound() > part.violation())
                .thenComparingDouble(part -> part.violationRate() / part.violation()));
    return new Summary(runs, steps, violations, worst.group, worst.promise, tally, parts);
  }

  /** Returns the ε that the figures on violations are to be compared with. */
  public double violation() {
    return group.violation();
  }

  /**
   * Returns a summary for each limit with an ε of its own, in the order of {@link
   * org.satmpc.model.Limits#stateLimits}, and then one for all other limits, if there are any.
   * Their confidence bounds hold together. It is empty if no limit has its own ε.
   */
  public List<Summary> byLimit() {
    return byLimit;
  }

  /** Returns the number of runs. */
  public int runs() {
    return runs;
  }

  /** Returns the number of steps in each run. */
  public int steps() {
    return steps;
  }

  /** Returns the first step, counted from 1, after which the most runs broke the limits. */
  public int worstStep() {
    return worstStep;
  }

  /** Returns the share of runs that broke the limits at the worst step. */
  public double violationRate() {
    return violationRate(worstStep);
  }

  /**
   * Returns the share of runs that broke the limits after a step, counted from 1.
   *
   * @param step from 1 to {@link #steps()}; 1 is the state after the first input
   */
  public double violationRate(int step) {
    return (double) count(step) / runs;
  }

  /** Returns a 95% Clopper–Pearson upper bound that allows for the choice of the worst step. */
  public double violationUpperBound() {
    return violationUpperBound(worstStep);
  }

  /**
   * Returns the upper bound at a step. The bounds of all steps hold together at 95%.
   *
   * @param step from 1 to {@link #steps()}; 1 is the state after the first input
   */
  public double violationUpperBound(int step) {
    return interval(step).getUpperBound() * (violations.hasLimits() ? 1 : 0);
  }

  /** Returns the matching lower bound at the worst step. */
  public double violationLowerBound() {
    return interval(worstStep).getLowerBound();
  }

  private int count(int step) {
    return violations.at(Checks.range("The step", step, 1, steps) - 1, group);
  }

  private Interval interval(int step) {
    return interval(runs, count(step), violations.events());
  }

  /** The interval is two-sided, so it is asked for with twice the doubt of one side. */
  private static Interval interval(long trials, int count, int events) {
    long thinning = 1 + trials / Integer.MAX_VALUE;
    return BinomialConfidenceInterval.CLOPPER_PEARSON.fromErrorRate(
        (int) (trials / thinning), (int) (Math.min(count, trials) / thinning), 2 * DOUBT / events);
  }

  /**
   * Returns the share of anchorings that were guaranteed and broke the limits, at the worst tube
   * age. This is what the promise bounds by ε. It is 0 if no step was guaranteed.
   */
  public double guaranteedViolationRate() {
    return promise.rate();
  }

  /**
   * Returns a 95% upper bound on that share, which allows for the choice of age; 1 if no step was
   * guaranteed.
   */
  public double guaranteedViolationUpperBound() {
    return promise.anchorings() == 0
        ? 1
        : promiseInterval().getUpperBound() * (violations.hasLimits() ? 1 : 0);
  }

  /** Returns the matching lower bound. */
  public double guaranteedViolationLowerBound() {
    return promise.anchorings() == 0 ? 0 : promiseInterval().getLowerBound();
  }

  private Interval promiseInterval() {
    return interval(promise.anchorings(), promise.violations(), promise.events());
  }

  /** Returns the number of runs whose state blew up, or ended where no input can bring it back. */
  public int divergedRuns() {
    return tally.divergedRuns;
  }

  /**
   * Returns the number of steps at which the controller gave an input that broke a limit of any
   * kind.
   */
  public long inputViolations() {
    return tally.inputViolations;
  }

  /** Returns the share of steps with an input on a limit. */
  public double saturationRate() {
    return tally.saturatedSteps / ((double) runs * steps);
  }

  /** Returns the number of steps with the status FALLBACK. */
  public long fallbackSteps() {
    return tally.fallbackSteps;
  }

  /** Returns the number of steps with the status RECOVERING. */
  public long recoveringSteps() {
    return tally.recoveringSteps;
  }

  /** Returns the number of steps at which the controller claimed no guarantee. */
  public long stepsWithoutGuarantee() {
    return tally.stepsWithoutGuarantee;
  }

  /** Returns the world's mean cost of one step; infinite if it overflowed. */
  public double meanCost() {
    return tally.cost.value() / ((double) runs * steps);
  }

  /**
   * Returns the mean over the runs of Σ price·u, if the world has {@link World.Run#price prices}.
   */
  public OptionalDouble bill() {
    return tally.priced ? OptionalDouble.of(tally.bill.value() / runs) : OptionalDouble.empty();
  }

  /**
   * Returns a percentile, from 0 to 100, of the controller's time for a step, in microseconds.
   *
   * @param percentile in percent, over all steps of all runs: 50 is the median, and 100 the slowest
   */
  public double stepMicros(double percentile) {
    synchronized (tally) {
      return tally.stepNanos.getValueAtPercentile(percentile) / 1000.0;
    }
  }

  /** Returns the controller's mean time for a step, in microseconds. */
  public double meanStepMicros() {
    synchronized (tally) {
      return tally.stepNanos.getMean() / 1000;
    }
  }

  @Override
  public String toString() {
    return "Summary[runs="
        + runs
        + ", steps="
        + steps
        + ", violationRate="
        + violationRate()
        + ", violationUpperBound="
        + violationUpperBound()
        + ", stepsWithoutGuarantee="
        + stepsWithoutGuarantee()
        + ", meanCost="
        + meanCost()
        + "]";
  }
}
