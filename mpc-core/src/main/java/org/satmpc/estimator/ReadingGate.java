package org.satmpc.estimator;

import java.util.Arrays;

/**
 * Passes over a wild reading: one far beyond both what the filter expects and what its sensor has
 * lately shown. The second in a row is a real jump, and is let through.
 */
final class ReadingGate {

  private static final double MEMORY = 0.9;

  private final double far;

  /**
   * For each sensor, the moving mean square of its innovations, and whether its last was passed.
   */
  private final double[] lately;

  private final boolean[] passed;

  /** Creates a gate at some standard deviations. */
  ReadingGate(int sensors, double far) {
    this.far = far;
    lately = new double[sensors];
    passed = new boolean[sensors];
  }

  void reset() {
    Arrays.fill(lately, 0);
    Arrays.fill(passed, false);
  }

  /** Tells whether to pass over a sensor's innovation, given the variance that it should have. */
  boolean refuses(int sensor, double innovation, double variance) {
    double square = innovation * innovation;
    if (square > far * far * Math.max(variance, lately[sensor]) && !passed[sensor]) {
      passed[sensor] = true;
      return true;
    }
    passed[sensor] = false;
    lately[sensor] = MEMORY * lately[sensor] + (1 - MEMORY) * square;
    return false;
  }
}
