package org.satmpc.supervisor;

import org.satmpc.bound.Rates;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.filter.ErrorModel;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Constraint;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.tube.Tube;

/**
 * Decides when an error is so far beyond the noise model that the nominal state no longer describes
 * the plant. Giving up a promise is always sound; the thresholds make that rare under noise that
 * the tube does cover, heavy tails included.
 */
public final class OutlierTest {
  /** How an error compares with the noise model. */
  enum Size {
    ORDINARY,
    /** It has left the tube, and taken the plant beyond a limit. */
    VIOLATING,
    /** Noise hardly ever makes it, and carrying it could hold the plant away from its target. */
    LARGE,
    /** The nominal state no longer describes the plant. */
    OUTLYING
  }

  /** An error of this many ultimate margins is an outlier under any tube. */
  private static final double MARGINS = 100;

  /** So is one of this many closed-loop excursions, in any state. */
  private static final double EXCURSIONS = 1e6;

  /** With a limit broken, an error beyond both of these is suspect: margins, and deviations. */
  private static final double SUSPECT_MARGINS = 3;

  private static final double SUSPECT_DEVIATIONS = 8;
  private static final int SETTLING_STEPS = 1024;

  private final double[] outlying;
  private final double[] suspect;
  private final double[] large;
  private final double correlationTime;
  private final double[] excursion;
  private final boolean gaussian;
  private final boolean stable;
  private final double[][] shape;
  private final Rates rates;

  private final double[][] gain;
  private final double[] feedbackLimit;

  public OutlierTest(
      Tube tube, ErrorModel errors, TightenedConstraints constraints, double[] excursion) {
    AugmentedModel model = errors.model();
    int n = model.states();
    ScaledPlant plant = model.plant();
    Mat errorGain = plant.scaleGain(Mat.of(tube.gain()));
    Mat closed = plant.a().plus(plant.b().times(errorGain));
    Mat covariance =
        Lyapunov.partial(
            closed,
            errors.corrections().block(0, 0, n, n).scaleBoth(Vec.reciprocal(plant.stateUnit())),
            Math.min(SETTLING_STEPS, tube.steps().orElse(SETTLING_STEPS)));
    double[] variances = constraints.stateRows().variances(covariance);
    correlationTime =
        model.needsFilter()
            ? 0
            : correlationTime(constraints.stateRows(), closed, covariance, variances);
    // A margin can be 0, as for a quantile below rare kicks, so the error's deviation is a floor.
    double[] deviation = Vec.of(variances.length, i -> Math.max(1e-8, Math.sqrt(variances[i])));
    double[] margin =
        Vec.of(
            variances.length,
            i -> {
              Constraint limit = constraints.get(constraints.hard() + i);
              return Math.max(limit.lowerMargin(Long.MAX_VALUE), limit.upperMargin(Long.MAX_VALUE))
                  / limit.scale();
            });
    outlying = Vec.of(margin.length, i -> MARGINS * Math.max(margin[i], deviation[i]));
    suspect =
        Vec.of(
            margin.length,
            i -> Math.max(SUSPECT_MARGINS * margin[i], SUSPECT_DEVIATIONS * deviation[i]));
    this.excursion = excursion;
    gaussian =
        tube.noise().law() == Noise.Law.GAUSSIAN
            && !tube.isEllipsoidal()
            && tube.sensors().stream()
                .allMatch(sensors -> sensors.noise().law() == Noise.Law.GAUSSIAN);
    // Under other laws, a new anchoring at a time that the noise chose must stay rare.
    large =
        gaussian || isShrinkable(tube)
            ? Vec.of(margin.length, i -> Math.max(margin[i], SUSPECT_DEVIATIONS * deviation[i]))
            : suspect;
    stable = Stability.isStable(plant.a());
    gain = errorGain.toArray();
    double[] feedback = errorGain.variances(covariance);
    feedbackLimit =
        Vec.of(
            model.inputs(),
            i ->
                Math.max(
                    tube.headroom()[i] / plant.inputUnit()[i],
                    SUSPECT_DEVIATIONS * Math.max(1e-8, Math.sqrt(feedback[i]))));
    shape = Mat.of(tube.shape()).block(0, 0, n, n).scaleBoth(plant.stateUnit()).toArray();
    rates = new Rates(tube.lambda(), tube.lambdaLinear(), tube.linearRadius(), tube.noiseTrace());
  }

  /**
   * Tells whether a tube's bound survives dropping the error at any moment, with its age running
   * on.
   */
  static boolean isShrinkable(Tube tube) {
    return tube.isEllipsoidal() && tube.filterGain().length == 0;
  }

  /** Judges an error apart from the limits: by its size, and by the feedback that it calls for. */
  Size sizeOf(double[] error) {
    for (int i = 0; i < error.length; i++) {
      if (!(Math.abs(error[i]) <= EXCURSIONS * excursion[i])) {
        return Size.OUTLYING;
      }
    }
    for (int i = 0; i < gain.length; i++) {
      if (Math.abs(Vec.dot(gain[i], error)) > feedbackLimit[i]) {
        // On a plant that is not stable, a push must be caught at once.
        return gaussian && !stable ? Size.OUTLYING : Size.LARGE;
      }
    }
    return Size.ORDINARY;
  }

  /**
   * Judges an error that has left the tube along one limit. A suspect error beyond a limit refutes
   * Gaussian noise. Under other laws it is left to the tube's feedback, unless the plant may be
   * running away from that, or the nominal state has no room left to help.
   */
  Size sizeAlong(int limit, double along, boolean limitBroken, boolean hasRoom, double[] error) {
    double size = Math.abs(along);
    if (size > outlying[limit]
        || (limitBroken
            && size > suspect[limit]
            && (gaussian || !hasRoom || (!stable && mayGrow(error))))) {
      return Size.OUTLYING;
    }
    return size > large[limit] ? Size.LARGE : limitBroken ? Size.VIOLATING : Size.ORDINARY;
  }

  private boolean mayGrow(double[] error) {
    double level = 0;
    for (int i = 0; i < error.length; i++) {
      level += error[i] * Vec.dot(shape[i], error);
    }
    return rates.afterOneStep(Math.sqrt(level)) >= Math.sqrt(level);
  }

  /** Returns the largest sum, over all lags, of a limited error's squared autocorrelation. */
  private static double correlationTime(Mat rows, Mat closed, Mat covariance, double[] variances) {
    double[] sums = new double[rows.rows()];
    Mat later = rows;
    Mat spread = rows.times(covariance);
    for (int lag = 0;
        lag < SETTLING_STEPS && later.isFinite() && later.maxAbs() > 1e-3 * rows.maxAbs();
        lag++) {
      for (int i = 0; i < sums.length; i++) {
        sums[i] +=
            variances[i] > 0
                ? 2 * Math.pow(Vec.dot(later.row(i), spread.row(i)) / variances[i], 2)
                : 0;
      }
      later = later.times(closed);
    }
    return Vec.maxAbs(sums);
  }

  /** Returns about how many steps a measured error takes to forget itself. */
  double correlationTime() {
    return correlationTime;
  }
}
