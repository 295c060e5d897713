package org.satmpc.supervisor;

import java.util.Arrays;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.bound.Exits;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Row;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Constraint;
import org.satmpc.preview.MovingLimits;
import org.satmpc.target.SteadyState;
import org.satmpc.tube.Tube;

/** Compares each error with the tube, and each nominal state with the tightened limits. */
public final class TubeMonitor {
  private final Constraint[] limits;
  private final Row[] rows;
  private final int hard;
  private final MovingLimits moving;
  private final OutlierTest outliers;
  private final double[] atOrigin;
  private final Exits events;
  private final ExitRate exitRate;
  private final double[] lastMin;
  private final double[] lastMax;

  private long steps;

  /** Watches states that are deviations from an origin, which may move. */
  public TubeMonitor(
      TightenedConstraints constraints,
      OutlierTest outliers,
      SteadyState origin,
      MovingLimits moving,
      Tube tube) {
    this.moving = moving;
    hard = constraints.hard();
    this.outliers = outliers;

    limits = constraints.list().stream().skip(hard).toArray(Constraint[]::new);
    rows = Arrays.stream(constraints.stateRows().toArray()).map(Row::new).toArray(Row[]::new);
    atOrigin = origin.values();
    events = new Exits(tube.limits().stateLimits(tube.plant()), tube.limits());
    exitRate = new ExitRate(events, outliers.correlationTime());
    lastMin = Vec.of(limits.length, i -> limits[i].min());
    lastMax = Vec.of(limits.length, i -> limits[i].max());
  }

  /** Notes the limits that the coming state must keep. */
  void endStep() {
    for (int i = 0; moving.haveMoved() && i < limits.length; i++) {
      lastMin[i] = moving.min(hard + i, 0);
      lastMax[i] = moving.max(hard + i, 0);
    }
  }

  void reset() {
    endStep();
    exitRate.reset();
    steps = 0;
  }

  void takeOver(TubeMonitor other) {
    exitRate.takeOver(other.exitRate);
    steps = other.steps;
    Vec.copy(other.lastMin, lastMin);
    Vec.copy(other.lastMax, lastMax);
  }

  /** Judges an error, and counts it if the tube was meant to cover it. */
  OutlierTest.Size observe(double[] state, double[] error, long age, boolean covered) {
    OutlierTest.Size worst = outliers.sizeOf(error);

    for (int i = 0; i < limits.length; i++) {
      Constraint limit = limits[i];
      double value = rows[i].dot(error);
      double rounding = ActiveSetSolver.TOLERANCE * limit.scale();
      double size = value * limit.scale();
      if (size - rounding > limit.upperMargin(age) || -size - rounding > limit.lowerMargin(age)) {
        double nominal = level(i, state) - size;
        boolean hasRoom =
            (size > 0 ? nominal - lastMin[i] : lastMax[i] - nominal)
                > 2 * (limit.upperMargin(Long.MAX_VALUE) + limit.cushion());
        OutlierTest.Size along = outliers.sizeAlong(i, value, isBroken(i, state), hasRoom, error);
        worst = along.compareTo(worst) > 0 ? along : worst;
        if (covered && Double.isFinite(value > 0 ? limit.max() : limit.min())) {
          exitRate.count(events.of(i, value > 0));
        }
      }
    }
    exitRate.endStep();
    steps += covered ? 1 : 0;

    return worst;
  }

  /** Returns a limit's row times a state, in the user's units. */
  double level(int index, double[] state) {
    return (atOrigin[hard + index] + rows[index].dot(state)) * limits[index].scale();
  }

  /** Tells whether a state is beyond a real limit. */
  public boolean breaksALimit(double[] state) {
    for (int i = 0; i < limits.length; i++) {
      if (isBroken(i, state)) {
        return true;
      }
    }
    return false;
  }

  private boolean isBroken(int index, double[] state) {
    double level = level(index, state);
    // A limit applies to the state after its step, so one that has just been narrowed is not broken
    // yet.
    return level < Math.min(lastMin[index], moving.min(hard + index, 0))
        || level > Math.max(lastMax[index], moving.max(hard + index, 0));
  }

  /** Tells whether the nominal state after the last step keeps the margins of an age. */
  boolean admits(double[] z, long age) {
    for (int i = 0; i < limits.length; i++) {
      Constraint limit = limits[i];
      double value = level(i, z);
      if (!(value >= lastMin[i] + limit.lowerMargin(age) + moving.inset(hard + i, false)
          && value <= lastMax[i] - limit.upperMargin(age) - moving.inset(hard + i, true))) {
        return false;
      }
    }
    return Vec.isFinite(z);
  }

  /** Tells whether the error has lately left the tube far more often than ε allows. */
  boolean isOftenLeft() {
    return exitRate.isExceeded();
  }

  /** Returns the number of measured errors that the tube was meant to cover. */
  public long steps() {
    return steps;
  }

  /**
   * Counts exits in the sense that ε bounds: through any face, or through the one that is worst for
   * its ε.
   */
  public long exits() {
    return exitRate.worstCount();
  }
}
