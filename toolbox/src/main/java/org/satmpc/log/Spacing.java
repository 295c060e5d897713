package org.satmpc.log;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;

/**
 * How far apart some rising times are.
 *
 * @param usual the median interval; NaN if there is none
 * @param mean the mean of the intervals near it, which is free of jitter and rounding
 * @param even whether most are near it
 */
record Spacing(double usual, double mean, boolean even) {
  static final double JITTER = 0.1;

  static Spacing of(double[] times) {
    if (times.length < 2) {
      return new Spacing(Double.NaN, Double.NaN, false);
    }
    double[] intervals = Vec.of(times.length - 1, i -> times[i + 1] - times[i]);
    double usual = Arrays.stream(intervals).sorted().toArray()[intervals.length / 2];
    // The intervals on both sides of an extra row would pull the mean down.
    IntPredicate near =
        i -> i < 0 || i == intervals.length || Math.abs(intervals[i] / usual - 1) <= 0.25;
    double mean =
        IntStream.range(0, intervals.length)
            .filter(i -> near.test(i - 1) && near.test(i) && near.test(i + 1))
            .mapToDouble(i -> intervals[i])
            .average()
            .orElse(usual);
    return new Spacing(
        usual,
        mean,
        IntStream.range(0, intervals.length).filter(near).count() >= 0.7 * intervals.length);
  }

  boolean fits(double step) {
    return Math.abs(usual / step - 1) <= JITTER;
  }

  /** Returns the period that the logger was set to: the shortest number that is near the mean. */
  double period() {
    return IntStream.rangeClosed(1, 4)
        .mapToDouble(digits -> new BigDecimal(mean).round(new MathContext(digits)).doubleValue())
        .filter(round -> Math.abs(round / mean - 1) < 1e-3)
        .findFirst()
        .orElse(mean);
  }
}
