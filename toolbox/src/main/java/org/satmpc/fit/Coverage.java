package org.satmpc.fit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.satmpc.bound.Normal;
import org.satmpc.log.Log;

/**
 * How often a sensor's readings lie outside the 95% band of their prediction over the horizon. A
 * model can pass every test of one step and fail this one, which is nearer to what a tube claims.
 *
 * @param outside that share of the readings
 * @param chance the p-value of so large a share
 */
public record Coverage(double outside, double chance) {
  private static final double SHARE = 0.05;

  /** Checks the readings from a step on. */
  static List<Coverage> of(Predictor predictor, Log log, int from, int horizon) {
    double[][] predicted = predictor.ahead(log, horizon);
    double[] variances = predictor.variancesAhead(from, horizon);
    return IntStream.range(0, variances.length)
        .mapToObj(
            i ->
                of(
                    IntStream.range(from, log.steps())
                        .mapToDouble(
                            k -> (log.readings()[k][i] - predicted[k][i]) / Math.sqrt(variances[i]))
                        .filter(Double::isFinite)
                        .toArray(),
                    horizon))
        .toList();
  }

  /**
   * Errors less than a horizon apart share noise, so only half a horizon's worth count as one
   * trial.
   */
  private static Coverage of(double[] standard, int horizon) {
    if (standard.length < Diagnosis.FEWEST) {
      return new Coverage(0, 1);
    }
    double band = Normal.quantile(SHARE / 2);
    double outside =
        (double) Arrays.stream(standard).filter(error -> Math.abs(error) > band).count()
            / standard.length;
    double trials = standard.length / Math.max(1, horizon / 2.0);
    // The binomial tail, for counts that need not be whole.
    return new Coverage(
        outside,
        outside <= SHARE
            ? 1
            : BetaDistribution.of(outside * trials, (1 - outside) * trials + 1)
                .cumulativeProbability(SHARE));
  }
}
