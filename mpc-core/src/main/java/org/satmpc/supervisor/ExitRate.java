package org.satmpc.supervisor;

import java.util.Arrays;
import org.satmpc.bound.Exits;
import org.satmpc.linalg.Vec;

/** Notices when a measured error leaves the tube far more often than ε allows. */
final class ExitRate {
  /**
   * The moving mean spans this many correlation times of the error, so that chance hardly moves it.
   */
  private static final double SPAN = 100;

  private static final double LEAST_STEPS = 200;

  private final Exits events;
  private final double[] rates;
  private final long[] counts;
  private final boolean[] happened;
  private final double weight;
  private final double[] tooOften;
  private final double[] ordinary;
  private boolean exceeded;

  /** Watches some events, each of which may have the probability of its ε. */
  ExitRate(Exits events, double correlationTime) {
    this.events = events;
    rates = new double[events.count()];
    counts = new long[rates.length];
    happened = new boolean[rates.length];
    weight = 1 / Math.max(LEAST_STEPS, SPAN * correlationTime);
    tooOften =
        Vec.of(
            rates.length,
            i -> Math.min(2 * events.violation(i) + 0.1, (1 + events.violation(i)) / 2));
    ordinary = Vec.of(rates.length, i -> (events.violation(i) + tooOften[i]) / 2);
  }

  void reset() {
    Arrays.fill(rates, 0);
    Arrays.fill(counts, 0);
    exceeded = false;
  }

  void takeOver(ExitRate other) {
    Vec.copy(other.rates, rates);
    System.arraycopy(other.counts, 0, counts, 0, counts.length);
    exceeded = other.exceeded;
  }

  /** Counts an event, at most once in a step. */
  void count(int event) {
    if (!happened[event]) {
      happened[event] = true;
      rates[event] += weight;
      counts[event]++;
    }
  }

  void endStep() {
    double[] allowed = exceeded ? ordinary : tooOften;
    exceeded = false;
    for (int i = 0; i < rates.length; i++) {
      // Subnormal numbers are slow.
      rates[i] = rates[i] < 1e-12 ? 0 : (1 - weight) * rates[i];
      exceeded |= rates[i] > allowed[i];
      happened[i] = false;
    }
  }

  /** Returns the count of the event that was the most frequent for its ε. */
  long worstCount() {
    int worst = 0;
    for (int i = 1; i < counts.length; i++) {
      worst = counts[i] / events.violation(i) > counts[worst] / events.violation(worst) ? i : worst;
    }
    return counts[worst];
  }

  boolean isExceeded() {
    return exceeded;
  }
}
