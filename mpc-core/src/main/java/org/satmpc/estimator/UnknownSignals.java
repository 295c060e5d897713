package org.satmpc.estimator;

import java.util.Arrays;
import org.satmpc.filter.CovarianceRoot;
import org.satmpc.filter.Observed;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Tap;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.InputUnits;

/**
 * The inputs and measured disturbances whose values were not known, on their way through the dead
 * times. An input may have been anywhere in its range. A signal with no range is as open as the
 * state at a cold start.
 */
final class UnknownSignals {
  /**
   * One tap of the plant.
   *
   * @param most the most that a wrong value can add to the estimated vector in a step
   */
  record Path(int signal, int lag, double[] most, boolean reachesOutputs) {}

  private final Path[] paths;

  /** For each signal, whether its value of each lag ago was unknown. */
  private final boolean[][] unknown;

  /** For how many more steps any of those can be true. */
  private int pending;

  UnknownSignals(Path[] paths, int signals) {
    this.paths = paths;
    unknown = new boolean[signals][1 + Arrays.stream(paths).mapToInt(Path::lag).max().orElse(0)];
  }

  static Path[] pathsOf(AugmentedModel model, Limits limits, int estimated) {
    int inputs = model.inputs();
    double[] effect = new double[inputs + model.given().measuredNames().size()];
    for (Tap tap : model.given().taps()) {
      double[] column = tap.state();
      effect[tap.signal()] +=
          Vec.norm(Vec.of(column.length, i -> column[i] / model.stateUnit()[i]));
    }
    return model.given().taps().stream()
        .map(
            tap -> {
              int signal = tap.signal();
              double open = effect[signal] > 0 ? Observed.WIDE_STATE / effect[signal] : 0;
              double range =
                  signal < inputs
                      ? limits.inputMax()[signal] - limits.inputMin()[signal]
                      : Double.POSITIVE_INFINITY;
              double[] most = new double[estimated];
              Vec.addScaled(
                  range < InputUnits.STAND_IN ? range : Math.min(range, open), tap.state(), most);
              return new Path(signal, tap.lag(), most, Vec.maxAbs(tap.output()) > 0);
            })
        .toArray(Path[]::new);
  }

  /** Notes that a signal's value at this step is not known, or all its past values too. */
  void mark(int signal, boolean lasting) {
    Arrays.fill(unknown[signal], 0, lasting ? unknown[signal].length : 1, true);
    pending = unknown[signal].length;
  }

  void clear() {
    while (pending > 0) {
      advance();
    }
  }

  boolean anyPending() {
    return pending > 0;
  }

  /** Widens a predicted covariance, and tells whether the coming readings hold an unknown value. */
  boolean widen(CovarianceRoot covariance) {
    boolean spoilsReadings = false;
    for (Path path : paths) {
      if (unknown[path.signal][path.lag]) {
        covariance.addBounded(path.most);
        spoilsReadings |= path.reachesOutputs;
      }
    }
    return spoilsReadings;
  }

  /** Moves on by a step. */
  void advance() {
    for (int signal = 0; pending > 0 && signal < unknown.length; signal++) {
      System.arraycopy(unknown[signal], 0, unknown[signal], 1, unknown[signal].length - 1);
      unknown[signal][0] = false;
    }
    pending = Math.max(0, pending - 1);
  }
}
