package org.satmpc.supervisor;

import java.util.Arrays;

/** Notices when a measured error leaves the tube far more often than ε allows. */
final class ExitRate {
  /**
   * The moving mean spans this many correlation times of the error, so that chance hardly moves it.
   */
  private static final double SPAN = 100;

  private static final double LEAST_STEPS = 200;

  private final double[] rates;
  private final double weight;
  private final double tooOften;
  private final double ordinary;
  private boolean exceeded;

  /** Watches some events, each of which may have the probability ε. */
  ExitRate(int events, double violation, double correlationTime) {
    rates = new double[events];
    weight = 1 / Math.max(LEAST_STEPS, SPAN * correlationTime);
    tooOften = Math.min(2 * violation + 0.1, (1 + violation) / 2);
    ordinary = (violation + tooOften) / 2;
  }

  void reset() {
    Arrays.fill(rates, 0);
    exceeded = false;
  }

  /** Counts an event of this step. */
  void count(int event) {
    rates[event] += weight;
  }

  void endStep() {
    double worst = 0;
    for (int i = 0; i < rates.length; i++) {
      // Subnormal numbers are slow.
      rates[i] = rates[i] < 1e-12 ? 0 : (1 - weight) * rates[i];
      worst = rates[i] > worst ? rates[i] : worst;
    }
    exceeded = worst > (exceeded ? ordinary : tooOften);
  }

  boolean isExceeded() {
    return exceeded;
  }
}
