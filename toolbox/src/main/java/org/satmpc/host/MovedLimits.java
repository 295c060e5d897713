package org.satmpc.host;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.text.Text;

/**
 * The inputs' limits for the coming step and those after it, within the problem's own. The last row
 * lasts. It is immutable, so a host can check a change before it makes any.
 */
public final class MovedLimits {
  private final Own own;
  private final List<double[]> min;
  private final List<double[]> max;

  private record Own(List<String> names, double[] min, double[] max, double[][] values) {}

  MovedLimits(Plant plant, Limits limits) {
    own = new Own(plant.inputNames(), limits.inputMin(), limits.inputMax(), limits.inputValues());
    min = List.of(own.min());
    max = List.of(own.max());
  }

  private MovedLimits(Own own, List<double[]> min, List<double[]> max) {
    this.own = own;
    this.min = min;
    this.max = max;
  }

  /**
   * Returns these limits as {@link org.satmpc.control.Controller#setInputLimits} changes them.
   *
   * @throws InvalidProblemException if at some step they leave an input no value
   */
  public MovedLimits with(double[][] newMin, double[][] newMax) {
    MovedLimits moved = new MovedLimits(own, revised(min, newMin), revised(max, newMax));
    int rows = Math.max(moved.min.size(), moved.max.size());
    for (int k = 0; k < rows; k++) {
      for (int i = 0; i < own.min().length; i++) {
        double low = at(moved.min, k)[i];
        double high = at(moved.max, k)[i];
        if (!leaveRoom(i, low, high)) {
          throw new InvalidProblemException(
              "limits.input gives "
                  + own.names().get(i)
                  + " the min "
                  + Text.number(low)
                  + " and the max "
                  + Text.number(high)
                  + (rows > 1 ? " in row " + (k + 1) : "")
                  + ", which leaves it no value that it can take.");
        }
      }
    }
    return moved;
  }

  /** Tells whether an input can take a value between two limits. */
  boolean leaveRoom(int input, double low, double high) {
    double from = clamped(input, low);
    double to = clamped(input, high);
    double[] values = own.values()[input];
    if (values.length == 0) {
      return Zones.isRange(from, to);
    }
    int found = Arrays.binarySearch(values, from + 0);
    return values[found >= 0 ? found : -found - 1] <= to;
  }

  private double clamped(int input, double limit) {
    return Vec.clamp(limit, own.min()[input], own.max()[input]);
  }

  private List<double[]> revised(List<double[]> side, double[][] given) {
    List<double[]> rows = new ArrayList<>();
    for (double[] row : given) {
      double[] before = rows.isEmpty() ? side.get(0) : rows.get(rows.size() - 1);
      rows.add(Vec.of(row.length, i -> Double.isNaN(row[i]) ? before[i] : clamped(i, row[i])));
    }
    return rows.isEmpty() ? side : List.copyOf(rows);
  }

  private static double[] at(List<double[]> side, int stage) {
    return side.get(Math.min(stage, side.size() - 1));
  }

  /** Returns them as they stand one step later. */
  MovedLimits next() {
    return min.size() == 1 && max.size() == 1 ? this : new MovedLimits(own, later(min), later(max));
  }

  private static List<double[]> later(List<double[]> side) {
    return side.size() == 1 ? side : side.subList(1, side.size());
  }

  /** Returns a copy of the lower limits for the coming step. */
  public double[] min() {
    return min.get(0).clone();
  }

  /** Returns a copy of the upper ones. */
  public double[] max() {
    return max.get(0).clone();
  }

  double[][] minRows() {
    return Vec.copy(min.toArray(double[][]::new));
  }

  double[][] maxRows() {
    return Vec.copy(max.toArray(double[][]::new));
  }
}
