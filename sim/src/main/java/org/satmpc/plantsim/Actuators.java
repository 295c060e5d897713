package org.satmpc.plantsim;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.SharedLimit;
import org.satmpc.plant.InputRange;

/**
 * The simulated actuators, which give no input beyond a limit of any kind. Where limits contradict
 * each other, the range wins, then the values, then what inputs share, and last the rate.
 */
public final class Actuators {
  /** A sum or a step between values may pass its limit by this share of its terms. */
  private static final double ROUNDING = 1e-9;

  private static final int ROUNDS = 50;
  private static final int HALVINGS = 100;

  private final InputRange range;
  private final double[] declaredMin;
  private final double[] declaredMax;
  private final double[] rate;
  private final double[][] values;
  private final List<SharedLimit> shared;
  private final double[][] rows;
  private final double[] min;
  private final double[] max;
  private final double[] last;
  private final double[] start;

  /** The inputs whose rate yields to a shared limit at this step. */
  private final boolean[] hurried;

  public Actuators(Limits limits) {
    range = new InputRange(limits);
    declaredMin = limits.inputMin();
    declaredMax = limits.inputMax();
    rate = limits.inputRate();
    values = limits.inputValues();
    shared = limits.sharedInputs();
    rows = shared.stream().map(SharedLimit::row).toArray(double[][]::new);
    min = limits.inputMin();
    max = limits.inputMax();
    last = Vec.filled(min.length, Double.NaN);
    start = new double[min.length];
    hurried = new boolean[min.length];
  }

  /** Starts a run, after an input if that is known. */
  public void start(Optional<double[]> before) {
    Arrays.fill(last, Double.NaN);
    before.ifPresent(input -> Vec.copy(input, last));
  }

  /**
   * Takes the limits of this step, and tells whether they differ from the last. A side that is
   * empty, or NaN, stands where it was declared.
   */
  public boolean move(Optional<double[]> movedMin, Optional<double[]> movedMax) {
    double[] lower = movedMin.orElse(declaredMin);
    double[] upper = movedMax.orElse(declaredMax);
    Checks.length("The moved inputs' min", lower.length, min.length, "input");
    Checks.length("The moved inputs' max", upper.length, min.length, "input");
    boolean changed = false;
    for (int i = 0; i < min.length; i++) {
      double least = lower[i] > declaredMin[i] ? lower[i] : declaredMin[i];
      double most = upper[i] < declaredMax[i] ? upper[i] : declaredMax[i];
      changed |= least != min[i] || most != max[i];
      min[i] = least;
      max[i] = most;
      if (min[i] > max[i]) {
        throw new InvalidProblemException(
            "The moved limits leave input " + (i + 1) + " no value that it can take.");
      }
    }
    return changed;
  }

  /** Returns an input's lower limit at this step. */
  public double min(int input) {
    return min[input];
  }

  public double max(int input) {
    return max[input];
  }

  /** Replaces a command by the input that the plant gets, and tells whether it broke a limit. */
  public boolean saturate(double[] input) {
    Arrays.fill(hurried, false);
    for (int k = 0; k < rows.length; k++) {
      if (isOutOfReach(k)) {
        for (int i = 0; i < input.length; i++) {
          hurried[i] |= rows[k][i] != 0;
        }
      }
    }
    boolean beyond = false;
    for (int i = 0; i < input.length; i++) {
      double command = input[i];
      input[i] = nearest(i, command);
      beyond |= input[i] != command;
    }
    boolean broken = true;
    for (int round = 0; broken && round < ROUNDS; round++) {
      broken = false;
      for (int k = 0; k < rows.length; k++) {
        int side = brokenSide(k, input);
        if (side != 0) {
          ration(k, side, input);
          broken = true;
        }
      }
      beyond |= broken;
    }
    Vec.copy(input, last);
    return beyond;
  }

  /** Tells whether the rates keep the inputs from meeting a shared limit at this step. */
  private boolean isOutOfReach(int k) {
    for (int side = -1; side <= 1; side += 2) {
      for (int i = 0; i < start.length; i++) {
        double far = side * rows[k][i] > 0 ? last[i] - 2 * rate[i] : last[i] + 2 * rate[i];
        double end = side * rows[k][i] > 0 ? min[i] : max[i];
        start[i] = nearest(i, Double.isFinite(far) ? far : Vec.clamp(end, -1e150, 1e150));
      }
      if (brokenSide(k, start) == side) {
        return true;
      }
    }
    return false;
  }

  /** Returns 1 above a shared limit, −1 below it, and else 0. */
  private int brokenSide(int k, double[] input) {
    double sum = 0;
    double rounding = 0;
    for (int i = 0; i < input.length; i++) {
      sum += rows[k][i] * input[i];
      rounding += ROUNDING * Math.abs(rows[k][i] * input[i]);
    }
    return sum - rounding > shared.get(k).max() ? 1 : sum + rounding < shared.get(k).min() ? -1 : 0;
  }

  /** Moves the inputs against a shared limit's row, as little as meets it. */
  private void ration(int k, int side, double[] input) {
    Vec.copy(input, start);
    double bound = side > 0 ? shared.get(k).max() : shared.get(k).min();
    double little = 0;
    double enough = Math.abs(Vec.dot(rows[k], input) - bound) / Vec.dot(rows[k], rows[k]);
    for (int n = 0; n < HALVINGS && !meets(k, side, bound, enough, input); n++) {
      enough *= 2;
    }
    for (int n = 0; n < HALVINGS; n++) {
      double middle = (little + enough) / 2;
      if (meets(k, side, bound, middle, input)) {
        enough = middle;
      } else {
        little = middle;
      }
    }
    shift(k, side * enough, input);
  }

  private boolean meets(int k, int side, double bound, double distance, double[] input) {
    shift(k, side * distance, input);
    return side * (Vec.dot(rows[k], input) - bound) <= 0;
  }

  private void shift(int k, double distance, double[] input) {
    for (int i = 0; i < input.length; i++) {
      input[i] = nearest(i, start[i] - distance * rows[k][i]);
    }
  }

  private double nearest(int i, double command) {
    double before = hurried[i] ? Double.NaN : last[i];
    if (values[i].length == 0) {
      return Vec.clamp(range.limit(i, command, before), min[i], max[i]);
    }
    double wanted = Vec.saturate(command, min[i], max[i]);
    double best = Double.NaN;
    double leastExcess = Double.POSITIVE_INFINITY;
    for (double value : values[i]) {
      double over = Math.abs(value - before) - rate[i] * (1 + ROUNDING);
      double excess = over > 0 ? over : 0;
      if (value >= min[i]
          && value <= max[i]
          && (excess < leastExcess
              || (excess == leastExcess && Math.abs(value - wanted) < Math.abs(best - wanted)))) {
        best = value;
        leastExcess = excess;
      }
    }
    if (Double.isNaN(best)) {
      throw new InvalidProblemException(
          "The moved limits leave input " + (i + 1) + " none of its values.");
    }
    return best;
  }
}
