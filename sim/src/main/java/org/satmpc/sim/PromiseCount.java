package org.satmpc.sim;

import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;

/**
 * Counts what the promise is about: for each anchoring and tube age, whether the controller claimed
 * the guarantee and the plant broke a limit.
 */
final class PromiseCount {
  private final Violations byAge;
  private final AtomicIntegerArray anchoringsByStep;

  /**
   * The count at the worst age.
   *
   * @param events how many counts the worst was chosen from
   */
  record Worst(long anchorings, int violations, int events) {
    double rate() {
      return anchorings == 0 ? 0 : (double) violations / anchorings;
    }
  }

  PromiseCount(Violations byAge, int steps) {
    this.byAge = byAge;
    anchoringsByStep = new AtomicIntegerArray(steps);
  }

  /** Counts an anchoring, once it has led to a guaranteed step. */
  void anchored(int step) {
    anchoringsByStep.incrementAndGet(step);
  }

  /** Records the state that a guaranteed step led to, at a tube age counted from 1. */
  void record(int step, long age, double[] state, double[] output, Violations.Bounds bounds) {
    byAge.record((int) Math.min(age - 1, step), state, output, bounds);
  }

  /**
   * An age is judged by the anchorings that came early enough to reach it. Where those are fewer
   * than the runs, a handful could decide the result, so it is judged by the runs.
   */
  Worst worst(int runs, Violations.Group group) {
    int steps = anchoringsByStep.length();
    long inTime = IntStream.range(0, steps).mapToLong(anchoringsByStep::get).sum();
    long least = Math.min(inTime, runs);
    Worst worst = new Worst(least, 0, byAge.events());
    for (int age = 1; age <= steps; age++) {
      Worst here = new Worst(Math.max(inTime, least), byAge.at(age - 1, group), byAge.events());
      worst = here.rate() > worst.rate() ? here : worst;
      inTime -= anchoringsByStep.get(steps - age);
    }
    return worst;
  }
}
