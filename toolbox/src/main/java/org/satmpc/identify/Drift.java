package org.satmpc.identify;

/**
 * Predicts what an output's paths leave unexplained, by a level and a fading slope. That is the
 * Kalman filter for white noise plus a random walk behind a lag.
 *
 * @param level the share of an error that goes into the level
 * @param lasting the share that a level and a slope keep for good, times 1 − memory. Below 0 the
 *     filter would be unstable
 * @param memory the share of the slope that is left after a step
 */
record Drift(double level, double lasting, double memory) {
  static final Drift SLOW = new Drift(0.1, 0.012, 0.9);
  static final Drift LEAST = new Drift(0, 0, 0);

  /** A slope that lasts could stand in for a slow path, so only an integrator's may. */
  static Drift most(boolean integrates) {
    return new Drift(1.9, 1.5, integrates ? 1 : 0.95);
  }

  /** The length of {@link #parameters}. */
  static final int SIZE = 3;

  double[] parameters() {
    return new double[] {level, lasting, memory};
  }

  /** Replaces the values of each stretch by their prediction errors, and NaN by 0. */
  double[] whiten(double[] values, Records records) {
    double slope = lasting - level * (1 - memory);
    int k = 0;
    for (Records.Stretch stretch : records.stretches()) {
      double at = 0;
      double rising = 0;
      for (int end = k + stretch.length(), seen = 0; k < end; k++) {
        double error = Double.isNaN(values[k]) ? 0 : values[k] - at;
        seen += Double.isNaN(values[k]) ? 0 : 1;
        // Until it has had enough readings, the level is their mean.
        at += rising + (seen * level < 1 || seen == 1 ? 1.0 / Math.max(1, seen) : level) * error;
        values[k] = seen > 1 ? error : 0;
        rising = memory * rising + slope * values[k];
      }
    }
    return values;
  }
}
