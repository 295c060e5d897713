package org.satmpc.fit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.satmpc.bound.Normal;
import org.satmpc.linalg.Vec;

/**
 * Tests of one sensor's innovations on the part of a log that was not fitted. Each is given by its
 * p-value.
 *
 * @param white Ljung and Box's test, about zero, so that an offset fails too
 * @param inputFree whether they are unrelated to earlier moves of the inputs
 * @param ratio their mean square, which should be 1
 * @param steady whether that ratio could be 1 or less
 * @param gaussian Anderson and Darling's test, with one on the largest innovation
 * @param estimated the coverage over the horizon under the likeliest variances
 * @param careful the same under the upper ends of their intervals
 */
public record Diagnosis(
    String sensor,
    int samples,
    double white,
    double inputFree,
    double ratio,
    double steady,
    double gaussian,
    Coverage estimated,
    Coverage careful) {
  /** Fewer samples than this test nothing. */
  public static final int FEWEST = 30;

  private static final int MOST_LAGS = 20;
  private static final double[] MEMORIES = {0, 0.6, 0.9, 0.97};

  /** Tests standard innovations from a step on. */
  static Diagnosis of(
      String sensor,
      double[] all,
      double[][] drives,
      int from,
      Coverage estimated,
      Coverage careful) {
    double[] present = Arrays.stream(all, from, all.length).filter(Double::isFinite).toArray();
    int count = present.length;
    if (count < FEWEST) {
      return new Diagnosis(sensor, count, 1, 1, 1, 1, 1, estimated, careful);
    }
    double ratio = Vec.dot(present, present) / count;

    double[] checked = Vec.of(all.length, k -> k < from || Double.isNaN(all[k]) ? 0 : all[k]);
    double spread =
        Math.sqrt(
            (kurtosis(Arrays.stream(all).filter(Double::isFinite).toArray()) - 1)
                * (1.0 / count + 1.0 / from));
    return new Diagnosis(
        sensor,
        count,
        whiteness(checked, count),
        inputFreedom(checked, count, all, drives, from),
        ratio,
        Normal.tail(Math.log(ratio) / spread),
        normality(present),
        estimated,
        careful);
  }

  /**
   * The model is not to blame for correlation that other variances, within their intervals, remove.
   */
  Diagnosis allowingFor(Diagnosis other) {
    return other.samples < FEWEST
        ? this
        : new Diagnosis(
            sensor,
            samples,
            Math.max(white, other.white),
            Math.max(inputFree, other.inputFree),
            ratio,
            steady,
            gaussian,
            estimated,
            careful);
  }

  /** Returns the fourth moment about zero, over the square of the second. */
  static double kurtosis(double[] values) {
    double squares = Vec.dot(values, values);
    return squares > 0
        ? values.length * Arrays.stream(values).map(z -> z * z * z * z).sum() / (squares * squares)
        : 3;
  }

  private static double whiteness(double[] checked, int count) {
    int lags = Math.min(MOST_LAGS, count / 6);
    double statistic = 0;
    for (int lag = 1; lag <= lags; lag++) {
      double sum = 0;
      double squares = 0;
      for (int k = lag; k < checked.length; k++) {
        sum += checked[k] * checked[k - lag];
        squares += Math.pow(checked[k] * checked[k - lag], 2);
      }
      statistic += squares > 0 ? sum * sum / squares : 0;
    }

    return ChiSquaredDistribution.of(lags).survivalProbability(statistic);
  }

  private static double inputFreedom(
      double[] checked, int count, double[] all, double[][] drives, int from) {
    double largest = 0;
    for (int input = 0; input < drives[0].length; input++) {
      for (double memory : MEMORIES) {
        double moves = 0;
        double sum = 0;
        double squares = 0;
        double products = 0;
        for (int k = 2; k < checked.length; k++) {
          double move = drives[k - 1][input] - drives[k - 2][input];
          moves = memory * moves + (Double.isNaN(move) ? 0 : move);
          sum += moves * checked[k];
          products += Math.pow(moves * checked[k], 2);
          squares += k < from || Double.isNaN(all[k]) ? 0 : moves * moves;
        }
        // The second scale allows for heavy tails.
        double scale = Math.max(squares * Vec.dot(checked, checked) / count, products);
        largest = Math.max(largest, scale > 0 ? Math.abs(sum) / Math.sqrt(scale) : 0);
      }
    }
    return Math.min(1, 2 * Normal.tail(largest) * MEMORIES.length * drives[0].length);
  }

  /**
   * The correction for the sample's size and the p-value are those of D'Agostino and Stephens
   * (1986).
   */
  private static double normality(double[] values) {
    int n = values.length;
    double mean = Arrays.stream(values).sum() / n;
    double deviation =
        Math.sqrt(Arrays.stream(values).map(z -> (z - mean) * (z - mean)).sum() / (n - 1));
    if (!(deviation > 0)) {
      return 0;
    }
    double[] sorted = Arrays.stream(values).map(z -> (z - mean) / deviation).sorted().toArray();
    double sum =
        IntStream.range(0, n)
            .mapToDouble(
                i ->
                    (2 * i + 1)
                        * (Math.log(Normal.tail(-sorted[i]))
                            + Math.log(Normal.tail(sorted[n - 1 - i]))))
            .sum();
    double statistic = Math.min(100, (-n - sum / n) * (1 + 0.75 / n + 2.25 / n / n));
    double shape = Math.exp(1.2937 - 5.709 * statistic + 0.0186 * statistic * statistic);
    return Math.min(1, 2 * Math.min(shape, 2 * n * Normal.tail(Vec.maxAbs(sorted))));
  }
}
