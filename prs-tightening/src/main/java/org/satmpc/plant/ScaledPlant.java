package org.satmpc.plant;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Eigenmode;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.text.Text;

/**
 * A plant in units of its own, so that numerical work does not depend on the user's. Inputs are in
 * {@link InputUnits}. A state's unit is how far noise and inputs spread it in a few steps.
 *
 * @param stateUnit the size of each state's unit, in the user's units
 * @param inputUnit the same for each input
 * @param reach the covariance of that spread, in the scaled states
 */
public record ScaledPlant(Mat a, Mat b, double[] stateUnit, double[] inputUnit, Mat reach) {
  private static final int REACH_STEPS = 16;
  private static final int NOISE_STEPS = 4;

  /** Typing an undamped mode to 8 digits can put it this far outside the unit circle. */
  private static final double UNDAMPED = 2e-8;

  /** Scales a plant that is given in the user's units. */
  public static ScaledPlant of(Mat a, Mat b, Mat noise, Limits limits, List<LimitRow> rows) {
    double[] min = limits.inputMin();
    double[] max = limits.inputMax();
    double[] halfRange = Vec.of(min.length, i -> max[i] / 2 - min[i] / 2);
    return inUnits(
        a,
        b,
        noise,
        rows,
        InputUnits.of(tamed(a), b, noise, halfRange, rows, Math.max(REACH_STEPS, a.rows())));
  }

  /** Scales a plant to given units for its inputs. */
  public static ScaledPlant inUnits(
      Mat a, Mat given, Mat noise, List<LimitRow> rows, double[] inputUnit) {
    Mat b = given.scaleCols(inputUnit);
    Mat reach = Lyapunov.partial(tamed(a), b.outer().plus(noise), Math.max(REACH_STEPS, a.rows()));
    Checks.require(
        reach.isFinite(), "The plant's numbers are too large to compute with. Use larger units.");
    double[] stateUnit = unitsFrom(reach, a, rows);
    double[] inverse = Vec.reciprocal(stateUnit);
    return new ScaledPlant(
        a.scaleRows(inverse).scaleCols(stateUnit),
        b.scaleRows(inverse),
        stateUnit,
        inputUnit,
        reach.scaleBoth(inverse));
  }

  /** Dividing out any growth keeps a fast unstable mode from drowning the others. */
  private static Mat tamed(Mat a) {
    return a.times(1 / Math.max(1, Stability.dominant(a).radius()));
  }

  /** A state that nothing moves takes its unit from what it moves, or else from its limits. */
  private static double[] unitsFrom(Mat reach, Mat a, List<LimitRow> limits) {
    int n = a.rows();
    double[] unit = Vec.of(n, i -> Math.sqrt(Math.max(0, reach.get(i, i))));
    for (int pass = 0; pass < n && Arrays.stream(unit).anyMatch(u -> u == 0); pass++) {
      for (int j = 0; j < n; j++) {
        for (int i = 0; i < n && unit[j] == 0; i++) {
          unit[j] = a.get(i, j) == 0 ? 0 : unit[i] / Math.abs(a.get(i, j));
        }
      }
    }
    for (LimitRow limit : limits) {
      double[] row = limit.row();
      double width = limit.limit().max() - limit.limit().min();
      for (int j = 0; j < n; j++) {
        if (unit[j] == 0 && row[j] != 0 && Double.isFinite(width)) {
          unit[j] = width / Math.abs(row[j]);
        }
      }
    }
    return Vec.of(n, i -> unit[i] > 0 ? unit[i] : 1);
  }

  public int states() {
    return a.rows();
  }

  public int inputs() {
    return b.cols();
  }

  /** Converts a gain in the user's units. */
  public Mat scaleGain(Mat gain) {
    return gain.scaleRows(Vec.reciprocal(inputUnit)).scaleCols(stateUnit);
  }

  /** Converts a gain back to the user's units. */
  public Mat unscaleGain(Mat gain) {
    return gain.scaleRows(inputUnit).scaleCols(Vec.reciprocal(stateUnit));
  }

  /** Returns how far noise and inputs spread row·x, in the row's units. It is never 0. */
  public double spread(double[] row) {
    double[] scaled = Vec.of(row.length, i -> row[i] * stateUnit[i]);
    return Math.max(
        Math.sqrt(Math.max(0, Vec.dot(scaled, reach.times(scaled)))), 1e-3 * Vec.norm(scaled));
  }

  /**
   * Returns how far one step's noise moves each row·x, at its peak over the next few steps. The
   * rows and the factor of the covariance are in the user's units.
   */
  public double[] noiseAlong(Mat rows, Mat noiseFactor) {
    Mat scaledRows = rows.scaleCols(stateUnit);
    Mat tamed = tamed(a);
    Mat response = noiseFactor.scaleRows(Vec.reciprocal(stateUnit));
    double[] peak = new double[rows.rows()];
    for (int k = 0; k < NOISE_STEPS; k++) {
      double[] norms = scaledRows.times(response).rowNorms();
      Arrays.setAll(peak, j -> Math.max(peak[j], norms[j]));
      response = tamed.times(response);
    }
    return peak;
  }

  /** Tells whether the inputs marked 1, and not those marked 0, can make every mode decay. */
  public boolean isStabilisedBy(double[] inputs) {
    Mat hidden = Stability.unreachable(a, b.scaleCols(inputs));
    return hidden.rows() == 0 || Stability.isStable(hidden.times(a).times(hidden.t()));
  }

  /**
   * Tells whether the modes that feedback cannot make decay only oscillate, as a periodic load
   * does.
   */
  public boolean hasPeriodicLoad() {
    Mat hidden = Stability.unreachable(a, b);
    Mat own = hidden.times(a).times(hidden.t());
    return hidden.rows() > 0
        && !Stability.isStable(own)
        && Stability.dominant(own).radius() < 1 + UNDAMPED
        && !Eigenmode.hasIntegrator(own);
  }

  /**
   * Requires that feedback can make every mode decay, but those of a periodic load.
   *
   * @throws NoSolutionException naming the state that is most involved in a mode that it cannot
   */
  public void requireStabilisable(List<String> stateNames) {
    if (!isStabilisedBy(Vec.filled(inputs(), 1)) && !hasPeriodicLoad()) {
      Mat hidden = Stability.unreachable(a, b);
      Stability.Dominant mode = Stability.dominant(hidden.times(a).times(hidden.t()));
      double[] share = mode.power().times(hidden).t().rowNorms();
      int state =
          IntStream.range(0, share.length)
              .boxed()
              .max(Comparator.comparingDouble(i -> share[i]))
              .orElseThrow();
      throw new NoSolutionException(
          "The plant is not stabilisable: a mode of magnitude "
              + Text.number(mode.radius())
              + ", mostly in "
              + stateNames.get(state)
              + ", does not decay and no input reaches it.\n"
              + "Check plant.A and plant.B, add an actuator for it, or, if it is a constant, move"
              + " it into plant.offset. A periodic load may have undamped modes, if they are given"
              + " to 8 digits.");
    }
  }

  /** Returns the plant of some states, for when the others stay 0. */
  public ScaledPlant restrictedTo(int[] states) {
    return new ScaledPlant(
        a.pickRows(states).pickCols(states),
        b.pickRows(states),
        Vec.of(states.length, i -> stateUnit[states[i]]),
        inputUnit,
        reach.pickRows(states).pickCols(states));
  }
}
