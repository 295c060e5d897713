package org.satmpc.fit;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.filter.Observed;
import org.satmpc.linalg.Vec;
import org.satmpc.log.Log;
import org.satmpc.plant.AugmentedModel;

/** Predicts a log's readings with a problem's model and its Kalman filter. */
public final class Predictor {
  private final Observed observed;
  private final AugmentedModel model;

  Predictor(Observed observed, AugmentedModel model) {
    this.observed = observed;
    this.model = model;
  }

  /**
   * Predicts each reading from the inputs, and from the readings up to some steps before it.
   *
   * @return a row for each step; NaN where there is no prediction
   */
  public double[][] ahead(Log log, int steps) {
    double[][] predicted = unknown(log);
    LogFilter filter = new LogFilter(observed, model, log);
    for (int k = 0; k + steps < log.steps(); k++) {
      if (filter.correct(k) && filter.isSettled()) {
        LogFilter.Estimate later = filter.estimate.copy();
        if (IntStream.range(k, k + steps).allMatch(step -> filter.advance(later, step))) {
          filter.read(later, predicted[k + steps]);
        }
      }
      filter.predict(k);
    }
    return predicted;
  }

  /**
   * Predicts the readings from a step on by the inputs alone. The readings before that step give
   * the start, as do the first ones after an input that is not known.
   */
  public double[][] simulate(Log log, int from) {
    double[][] predicted = unknown(log);
    LogFilter filter = new LogFilter(observed, model, log);
    for (int k = 0; k < log.steps(); k++) {
      if (k >= from && filter.isSettled()) {
        filter.read(filter.estimate, predicted[k]);
      } else {
        filter.correct(k);
      }
      filter.predict(k);
    }
    return predicted;
  }

  /** Returns the mean of the estimated unmeasured disturbances over the first steps. */
  public double[] meanLoads(Log log, int steps) {
    LogFilter filter = new LogFilter(observed, model, log);
    double[] mean = new double[model.space().unmeasured()];
    for (int k = 0, count = 0; k < steps; k++) {
      if (filter.correct(k) && filter.isSettled()) {
        count++;
        for (int i = 0; i < mean.length; i++) {
          mean[i] += (filter.estimate.loads[i] - mean[i]) / count;
        }
      }
      filter.predict(k);
    }
    return mean;
  }

  /** Returns each sensor's variance some steps ahead, for a filter that has had some readings. */
  double[] variancesAhead(int readings, int steps) {
    Log whole =
        new Log(
            new double[readings][observed.sensors()],
            new double[readings][model.inputs() + model.given().measuredNames().size()],
            1,
            List.of());
    LogFilter filter = new LogFilter(observed, model, whole);
    for (int k = 0; k < readings; k++) {
      filter.correct(k);
      filter.predict(k);
    }
    return filter.variancesAhead(steps);
  }

  private double[][] unknown(Log log) {
    return Stream.generate(() -> Vec.filled(observed.sensors(), Double.NaN))
        .limit(log.steps())
        .toArray(double[][]::new);
  }
}
