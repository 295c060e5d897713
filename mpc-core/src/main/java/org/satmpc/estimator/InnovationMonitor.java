package org.satmpc.estimator;

import java.util.Arrays;

/**
 * Watches standardised innovations for what the noise model cannot explain: one that is far out, or
 * a run of them on one side, as after a step in the load.
 */
final class InnovationMonitor {
  /**
   * In deviations: where one innovation raises the alarm, under Gaussian noise and under other
   * laws.
   */
  private static final double FAR_IF_GAUSSIAN = 6;

  private static final double FAR_OTHERWISE = 25;

  /** In deviations of its own: where their moving mean raises it, and where that ends. */
  private static final double FAR_MEAN = 6;

  private static final double ORDINARY_MEAN = 2;

  /** An innovation counts in the mean up to this size, and is ordinary within it. */
  private static final double ORDINARY = 4;

  private static final double MEMORY = 0.9;
  private static final double MEAN_DEVIATION = Math.sqrt((1 - MEMORY) / (1 + MEMORY));

  private final double far;
  private final double[] means;
  private boolean alarmed;

  InnovationMonitor(int sensors, boolean gaussian) {
    far = gaussian ? FAR_IF_GAUSSIAN : FAR_OTHERWISE;
    means = new double[sensors];
  }

  /** Returns the standard deviations beyond which one innovation is wild. */
  double far() {
    return far;
  }

  void reset() {
    alarmed = false;
    Arrays.fill(means, 0);
  }

  /** Takes in a step's innovations, with NaN for a lost reading. */
  void observe(double[] standard) {
    boolean outlying = false;
    boolean ordinary = true;
    for (int i = 0; i < means.length; i++) {
      double size = Math.abs(standard[i]);
      if (size >= 0) {
        means[i] =
            MEMORY * means[i]
                + (1 - MEMORY)
                    * (size > ORDINARY ? Math.copySign(ORDINARY, standard[i]) : standard[i]);
        outlying |= size > far || Math.abs(means[i]) > FAR_MEAN * MEAN_DEVIATION;
        ordinary &= size <= ORDINARY && Math.abs(means[i]) <= ORDINARY_MEAN * MEAN_DEVIATION;
      }
    }
    alarmed = outlying || (alarmed && !ordinary);
  }

  boolean isOrdinary() {
    return !alarmed;
  }
}
