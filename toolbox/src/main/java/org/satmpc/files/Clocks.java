package org.satmpc.files;

import java.util.stream.IntStream;

/** Tells a column of times from a signal. */
public final class Clocks {
  private Clocks() {}

  /** Tells whether at least some values all rise, and mostly by the same step. */
  public static boolean risesEvenly(double[] values, int fewest) {
    if (values.length < fewest) {
      return false;
    }
    double[] steps =
        IntStream.range(1, values.length)
            .mapToDouble(i -> values[i] - values[i - 1])
            .sorted()
            .toArray();
    return steps[0] > 0 && steps[steps.length * 3 / 4] <= 1.2 * steps[steps.length / 4];
  }
}
