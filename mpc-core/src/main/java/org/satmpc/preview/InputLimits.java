package org.satmpc.preview;

import java.util.Arrays;
import java.util.stream.Stream;
import org.satmpc.actuator.Actuator;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.text.Text;

/** The inputs' own limits, as they stand at each step ahead. */
public final class InputLimits {
  private final Forecast min;
  private final Forecast max;
  private final double[] least;
  private final double[] most;
  private final double[][] values;
  private boolean moved;

  InputLimits(Limits declared) {
    least = declared.inputMin();
    most = declared.inputMax();
    values = declared.inputValues();
    min = new Forecast(least, (input, value) -> !Double.isNaN(value));
    max = new Forecast(most, (input, value) -> !Double.isNaN(value));
  }

  /** Replaces the forecasts of both sides, but for one that has no rows. */
  void set(double[][] lower, double[][] upper) {
    if (lower.length > 0) {
      min.require(lower, "limits.input.min", "input");
    }
    if (upper.length > 0) {
      max.require(upper, "limits.input.max", "input");
    }
    for (int i = 0; i < least.length; i++) {
      requireRoom(i, lower, upper);
    }
    if (lower.length > 0) {
      min.set(lower);
    }
    if (upper.length > 0) {
      max.set(upper);
    }
    moved |= lower.length + upper.length > 0;
  }

  private void requireRoom(int input, double[][] lower, double[][] upper) {
    double low = min(input, 0);
    double high = max(input, 0);
    int stages =
        Math.max(
            lower.length > 0 ? lower.length : min.remaining(),
            upper.length > 0 ? upper.length : max.remaining());
    for (int stage = 0; stage < stages; stage++) {
      low = lower.length > 0 ? next(lower, stage, input, low) : min(input, stage);
      high = upper.length > 0 ? next(upper, stage, input, high) : max(input, stage);
      int place = Arrays.binarySearch(values[input], low + 0);
      double first =
          values[input].length == 0 ? low : values[input][place >= 0 ? place : -place - 1];
      if (!(first <= high && first < Double.POSITIVE_INFINITY && high > Double.NEGATIVE_INFINITY)) {
        throw new InvalidProblemException(
            "limits.input, entry "
                + (input + 1)
                + ", would have min "
                + Text.number(low)
                + " and max "
                + Text.number(high)
                + (stage > 0 ? " in " + Text.count(stage, "step") : "")
                + ", which leaves that input no value.");
      }
    }
  }

  private double next(double[][] rows, int stage, int input, double before) {
    double value = rows[Math.min(stage, rows.length - 1)][input];
    return Double.isNaN(value) ? before : Vec.clamp(value, least[input], most[input]);
  }

  /** Tells whether any has ever been set. */
  public boolean haveMoved() {
    return moved;
  }

  public double min(int input, int stage) {
    return Vec.clamp(min.at(stage)[input], least[input], most[input]);
  }

  public double max(int input, int stage) {
    return Vec.clamp(max.at(stage)[input], least[input], most[input]);
  }

  /** Returns one side for a plan or a target, less as much of a headroom as fits. */
  public double kept(int input, int stage, boolean upper, double headroom) {
    double room =
        Math.min(
            headroom, TightenedConstraints.MOST_OF_WIDTH * (max(input, stage) - min(input, stage)));
    return upper ? max(input, stage) - room : min(input, stage) + room;
  }

  /** Gives an actuator the limits of this step. */
  public void tell(Actuator actuator) {
    if (moved) {
      actuator.setLimits(min.at(0), max.at(0));
    }
  }

  void takeOver(InputLimits other) {
    min.takeOver(other.min, (i, value) -> value > other.least[i] ? value : least[i]);
    max.takeOver(other.max, (i, value) -> value < other.most[i] ? value : most[i]);
    moved |= other.moved;
  }

  Stream<Forecast> sides() {
    return Stream.of(min, max);
  }
}
