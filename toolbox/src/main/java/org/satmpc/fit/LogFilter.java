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

/** A Kalman filter on a log. It starts afresh after an input that is not known. */
final class LogFilter {
  /** The filter starts this much wider than a controller's, so that its start says nothing. */
  private static final double WIDER = 10;

  /** The gains are kept once no innovation's variance changes by more than this share in a step. */
  private static final double CONVERGED = 1e-11;

  private final Observed model;
  private final Log log;
  private final Stepper stepper;
  private final CovarianceRoot covariance;
  private final double[] operating;
  private final int memory;
  private final double[] next;
  private final double[] outputs;
  private final double[] misses;
  private final double[] correction;
  private final double[] earlier;

  /** The steps since an input was last not known. */
  private int known;

  private boolean converged;

  final Estimate estimate;

  /** The last innovations over their deviations, or NaN; and their variances. */
  final double[] standard;

  final double[] variances;

  /** The state with its past inputs, and the loads. */
  static final class Estimate {
    final double[] state;
    final double[] loads;

    Estimate(double[] state, double[] loads) {
      this.state = state;
      this.loads = loads;
    }

    Estimate copy() {
      return new Estimate(state.clone(), loads.clone());
    }
  }

  LogFilter(Observed model, AugmentedModel plant, Log log) {
    this.model = model;
    this.log = log;
    stepper = new Stepper(plant.space());
    covariance = new CovarianceRoot(model);
    operating = plant.given().operatingDisturbance();
    memory = plant.space().longestLine();
    estimate = new Estimate(plant.operatingState(), new double[plant.loads()]);
    next = new double[plant.states()];
    outputs = new double[plant.given().outputs()];
    correction = new double[model.size()];
    misses = new double[model.sensors()];
    standard = new double[misses.length];
    variances = new double[misses.length];
    earlier = new double[misses.length];
  }

  /** Takes in the readings of a step, and tells whether the past inputs allowed that. */
  boolean correct(int step) {
    if (known < memory) {
      return false;
    }
    read(estimate, misses);
    for (int i = 0; i < misses.length; i++) {
      misses[i] = log.readings()[step][i] - misses[i];
    }
    boolean complete = Vec.isFinite(misses);
    if (converged && complete && known > memory) {
      covariance.repeat(misses, correction, standard, variances);
    } else {
      if (known == memory) {
        covariance.set(
            model.wideRoot().toArray(), WIDER * Math.max(1, distance() / Observed.WIDE_STATE));
      } else {
        covariance.predict();
      }
      Vec.copy(variances, earlier);
      covariance.correct(misses, correction, standard, variances);
      converged = complete && isSettled();
      for (int i = 0; i < misses.length; i++) {
        converged &= Math.abs(variances[i] - earlier[i]) < CONVERGED * earlier[i];
      }
    }
    int n = model.plantStates();
    for (int i = 0; i < correction.length; i++) {
      (i < n ? estimate.state : estimate.loads)[i < n ? i : i - n] += correction[i];
    }
    return true;
  }

  private double distance() {
    double[] units = model.readingUnit();
    return IntStream.range(0, misses.length)
        .mapToDouble(i -> Math.abs(misses[i]) / units[i])
        .filter(Double::isFinite)
        .max()
        .orElse(0);
  }

  /** Tells whether the filter has had the readings that it needs to find the state. */
  boolean isSettled() {
    return known > memory + 2 * model.size() + 5;
  }

  /** Moves on under a step's inputs. */
  void predict(int step) {
    known = advance(estimate, step) ? known + 1 : 0;
  }

  /** Moves any estimate on under a step's inputs, if they are known. */
  boolean advance(Estimate moved, int step) {
    double[] drive = log.drives()[step];
    if (!Vec.isFinite(drive)) {
      return false;
    }
    StateSpace space = stepper.space();
    for (int i = 0; i < operating.length; i++) {
      moved.loads[space.unmeasured() + i] = drive[space.inputs() + i] - operating[i];
    }
    Arrays.fill(next, 0);
    stepper.addStep(moved.state, drive, moved.loads, next);
    Vec.copy(next, moved.state);
    return true;
  }

  /** Writes the readings that an estimate stands for. */
  void read(Estimate at, double[] readings) {
    stepper.outputs(at.state, at.loads, outputs);
    for (int i = 0; i < readings.length; i++) {
      readings[i] = model.outputs().length > 0 ? outputs[model.outputs()[i]] : at.state[i];
    }
  }

  /** Returns the variance of each sensor's error some steps ahead. That ends the filter's use. */
  double[] variancesAhead(int steps) {
    IntStream.range(0, steps).forEach(step -> covariance.predict());
    return Vec.of(misses.length, covariance::innovationVariance);
  }
}
