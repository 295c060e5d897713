package org.satmpc.fit;

import java.util.stream.IntStream;
import org.satmpc.filter.Observed;
import org.satmpc.linalg.Vec;
import org.satmpc.log.Log;
import org.satmpc.plant.AugmentedModel;

/**
 * What a Kalman filter finds new in each reading of a log, step after step and sensor after sensor.
 *
 * @param standard each innovation over its deviation; NaN where there is none
 */
record Innovations(int sensors, double[] standard, double[] variances) {
  /** Filters the first steps of a log. */
  static Innovations of(Observed model, AugmentedModel plant, Log log, int steps) {
    int sensors = model.sensors();
    Innovations all =
        new Innovations(
            sensors, Vec.filled(steps * sensors, Double.NaN), new double[steps * sensors]);
    LogFilter filter = new LogFilter(model, plant, log);
    for (int k = 0; k < steps; k++) {
      if (filter.correct(k)) {
        System.arraycopy(filter.standard, 0, all.standard, k * sensors, sensors);
        System.arraycopy(filter.variances, 0, all.variances, k * sensors, sensors);
      }
      filter.predict(k);
    }
    return all;
  }

  /** Returns minus the logarithm of the Gaussian likelihood, up to a constant. */
  double cost() {
    double sum = 0;
    for (int i = 0; i < standard.length; i++) {
      sum +=
          Double.isNaN(standard[i]) ? 0 : (Math.log(variances[i]) + standard[i] * standard[i]) / 2;
    }
    return sum;
  }

  /**
   * Returns a sensor's standard innovations, with NaN also while the filter is still finding the
   * state.
   */
  double[] settled(int sensor) {
    int steps = standard.length / sensors;
    double[] sorted =
        IntStream.range(0, steps)
            .map(k -> k * sensors + sensor)
            .filter(i -> !Double.isNaN(standard[i]))
            .mapToDouble(i -> variances[i])
            .sorted()
            .toArray();
    return Vec.of(
        steps,
        k ->
            sorted.length > 0 && variances[k * sensors + sensor] <= 10 * sorted[sorted.length / 4]
                ? standard[k * sensors + sensor]
                : Double.NaN);
  }
}
