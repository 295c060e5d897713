package org.satmpc.fit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.satmpc.filter.CovarianceRoot;
import org.satmpc.filter.Observed;
import org.satmpc.linalg.Vec;
import org.satmpc.log.Log;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.StateSpace;
import org.satmpc.plant.Stepper;

/**
 * What a Kalman filter finds new in each reading of a log, step after step and sensor after sensor.
 *
 * @param standard each innovation over its deviation; NaN where there is none
 */
record Innovations(int sensors, double[] standard, double[] variances) {
  /** The filter starts this much wider than a controller's, so that its start says nothing. */
  private static final double WIDER = 10;

  /** Filters the first steps of a log. It starts afresh after an input that is not known. */
  static Innovations of(Observed model, AugmentedModel plant, Log log, int steps) {
    StateSpace space = plant.space();
    Stepper stepper = new Stepper(space);
    CovarianceRoot covariance = new CovarianceRoot(model);
    int sensors = model.sensors();
    int n = model.plantStates();
    Innovations all =
        new Innovations(
            sensors, Vec.filled(steps * sensors, Double.NaN), new double[steps * sensors]);
    double[] state = plant.operatingState();
    double[] loads = new double[space.loads()];
    double[] next = new double[state.length];
    double[] outputs = new double[space.c().rows()];
    double[] misses = new double[sensors];
    double[] correction = new double[model.size()];
    double[] standard = new double[sensors];
    double[] variances = new double[sensors];
    double[] operating = plant.given().operatingDisturbance();
    int memory = space.longestLine();
    int known = 0;
    for (int k = 0; k < steps; k++) {
      if (known >= memory) {
        stepper.outputs(state, loads, outputs);
        for (int i = 0; i < sensors; i++) {
          misses[i] =
              log.readings()[k][i]
                  - (model.outputs().length > 0 ? outputs[model.outputs()[i]] : state[i]);
        }
        if (known == memory) {
          covariance.set(
              model.wideRoot().toArray(),
              WIDER * Math.max(1, distance(misses, model.readingUnit()) / Observed.WIDE_STATE));
        } else {
          covariance.predict();
        }
        covariance.correct(misses, correction, standard, variances);
        System.arraycopy(standard, 0, all.standard, k * sensors, sensors);
        System.arraycopy(variances, 0, all.variances, k * sensors, sensors);
        for (int i = 0; i < correction.length; i++) {
          (i < n ? state : loads)[i < n ? i : i - n] += correction[i];
        }
      }
      double[] drive = log.drives()[k];
      known = Vec.isFinite(drive) ? known + 1 : 0;
      if (known > 0) {
        Arrays.fill(next, 0);
        for (int i = 0; i < operating.length; i++) {
          loads[space.unmeasured() + i] = drive[space.inputs() + i] - operating[i];
        }
        stepper.addStep(state, drive, loads, next);
        Vec.copy(next, state);
      }
    }
    return all;
  }

  private static double distance(double[] misses, double[] units) {
    return IntStream.range(0, misses.length)
        .mapToDouble(i -> Math.abs(misses[i]) / units[i])
        .filter(Double::isFinite)
        .max()
        .orElse(0);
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
