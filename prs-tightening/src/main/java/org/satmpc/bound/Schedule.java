package org.satmpc.bound;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.satmpc.linalg.Vec;

/**
 * A non-decreasing bound at each step from 0. Past the end of the list the ultimate value applies.
 */
public record Schedule(double[] listed, double ultimate) {
  public double at(int step) {
    return step < listed.length ? listed[step] : ultimate;
  }

  public Schedule map(DoubleUnaryOperator function) {
    return new Schedule(
        Arrays.stream(listed).map(function).toArray(), function.applyAsDouble(ultimate));
  }

  /** Makes a schedule of the running maximum of some bounds, and drops its settled tail. */
  public static Schedule runningMaximum(double[] bounds, double ultimate) {
    double[] listed = bounds.clone();
    for (int k = 1; k < listed.length; k++) {
      listed[k] = Math.max(listed[k], listed[k - 1]);
    }
    double top = Math.max(ultimate, listed[listed.length - 1]);
    int length = listed.length;
    while (length > 2 && listed[length - 2] >= top * (1 - Promise.SETTLED)) {
      length--;
    }
    return new Schedule(Arrays.copyOf(listed, length), top);
  }

  public static double[] ultimates(List<Schedule> schedules) {
    return schedules.stream().mapToDouble(Schedule::ultimate).toArray();
  }

  /** Returns the smaller of two bounds at each step. */
  public Schedule least(Schedule other) {
    return runningMaximum(
        Vec.of(Math.max(listed.length, other.listed.length), k -> Math.min(at(k), other.at(k))),
        Math.min(ultimate, other.ultimate));
  }
}
