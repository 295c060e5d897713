package org.satmpc.supervisor;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.bound.Exits;
import org.satmpc.check.Checks;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Constraint;
import org.satmpc.plant.LimitRow;
import org.satmpc.plant.StateSpace;
import org.satmpc.preview.MovingLimits;

/**
 * Scales the margins of the faces that are read, so that readings leave them no more often than ε.
 * After each reading ln s := max(0, ln s + η(E − ε)), where E is 1 if it was further beyond its
 * nominal value than the margin in force. So on any plant, at most εT + ln(s)/η of T readings have
 * E = 1.
 */
public final class MarginScale {
  private static final double RATE = 0.02;

  /** What is scaled where a margin is smaller, as a share of its limit's scale. */
  private static final double LEAST_MARGIN = 1e-3;

  private final Constraint[] limits;
  private final List<LimitRow> rows;
  private final int hard;
  private final MovingLimits moving;
  private final Exits events;
  private final boolean stateIsMeasured;

  /** The sensor that reads each limit; −1 for none. */
  private final int[] sensor;

  /**
   * For each face, lower before upper: ln s, and the value that the next reading should not pass.
   */
  private final double[] logScale;

  private final double[] bound;

  /** 1 or 0 for each event's E; NaN without a reading. */
  private final double[] exit;

  /** Creates the scales of some limits, which it moves inwards. */
  public MarginScale(
      AugmentedModel model, TightenedConstraints constraints, Limits given, MovingLimits moving) {
    this.moving = moving;
    hard = constraints.hard();
    limits = constraints.list().stream().skip(hard).toArray(Constraint[]::new);
    rows = model.limits();
    events = new Exits(rows.stream().map(LimitRow::limit).toList(), given);
    stateIsMeasured = model.sensors().isEmpty();
    sensor = sensorsOf(model);
    logScale = new double[2 * limits.length];
    bound = Vec.filled(logScale.length, Double.NaN);
    exit = new double[events.count()];
  }

  private static int[] sensorsOf(AugmentedModel model) {
    int[] read = model.sensors().map(sensors -> sensors.outputs(model.given())).orElse(new int[0]);
    StateSpace space = model.space();
    return model.limits().stream()
        .mapToInt(
            limit ->
                IntStream.range(0, read.length)
                    .filter(
                        i ->
                            Arrays.equals(limit.row(), space.c().row(read[i]))
                                && Arrays.equals(limit.perLoad(), space.f().row(read[i]))
                                && limit.constant() == space.outputOffset()[read[i]])
                    .findFirst()
                    .orElse(-1))
        .toArray();
  }

  /** Requires that there is something to learn from. */
  public static void requireAReading(AugmentedModel model) {
    Checks.require(
        model.limits().isEmpty()
            || model.sensors().isEmpty()
            || Arrays.stream(sensorsOf(model)).anyMatch(place -> place >= 0),
        "tube.adapt learns from the readings of limited outputs, but no sensor reads one.");
  }

  /** Starts a new count. */
  public void reset() {
    Arrays.fill(logScale, 0);
    Arrays.fill(bound, Double.NaN);
    tighten();
  }

  void takeOver(MarginScale other) {
    Vec.copy(other.logScale, logScale);
    Vec.copy(other.bound, bound);
    tighten();
  }

  /** Notes the nominal state after a step, as a deviation from the origin, and its tube's age. */
  public void expect(TubeMonitor monitor, double[] nextState, long age) {
    for (int i = 0; i < limits.length; i++) {
      double level = monitor.level(i, nextState);
      bound[2 * i] = level - limits[i].lowerMargin(age) - moving.inset(hard + i, false);
      bound[2 * i + 1] = level + limits[i].upperMargin(age) + moving.inset(hard + i, true);
    }
  }

  /** Takes in a measurement, beside the estimate that has the past inputs. */
  public void observe(double[] measurement, double[] estimate) {
    Arrays.fill(exit, Double.NaN);
    for (int face = 0; face < bound.length; face++) {
      boolean upper = face % 2 == 1;
      double beyond = (upper ? 1 : -1) * (reading(face / 2, measurement, estimate) - bound[face]);
      int event = events.of(face / 2, upper);
      if (!Double.isNaN(beyond) && isScaled(face)) {
        exit[event] = beyond > 0 || exit[event] == 1 ? 1 : 0;
      }
    }
    for (int face = 0; face < bound.length; face++) {
      int event = events.of(face / 2, face % 2 == 1);
      if (!Double.isNaN(exit[event]) && isScaled(face)) {
        logScale[face] =
            Math.max(0, logScale[face] + RATE * (exit[event] - events.violation(event)));
      }
    }
    tighten();
  }

  private boolean isScaled(int face) {
    Constraint limit = limits[face / 2];
    return (stateIsMeasured || sensor[face / 2] >= 0)
        && Double.isFinite(face % 2 == 1 ? limit.max() : limit.min());
  }

  private double reading(int limit, double[] measurement, double[] estimate) {
    double value = sensor[limit] >= 0 ? measurement[sensor[limit]] : Double.NaN;
    if (stateIsMeasured) {
      double[] row = rows.get(limit).row();
      value = rows.get(limit).constant();
      for (int j = 0; j < row.length; j++) {
        value += row[j] == 0 ? 0 : row[j] * (j < measurement.length ? measurement[j] : estimate[j]);
      }
    }
    return Double.isFinite(value) ? value : Double.NaN;
  }

  private void tighten() {
    for (int face = 0; face < logScale.length; face++) {
      Constraint limit = limits[face / 2];
      boolean upper = face % 2 == 1;
      double margin = upper ? limit.upperMargin(Long.MAX_VALUE) : limit.lowerMargin(Long.MAX_VALUE);
      moving.setInset(
          hard + face / 2,
          upper,
          Math.expm1(logScale[face]) * Math.max(margin, LEAST_MARGIN * limit.scale()));
    }
  }

  /** Returns the largest s. */
  public double largest() {
    return Math.exp(Vec.maxAbs(logScale));
  }
}
