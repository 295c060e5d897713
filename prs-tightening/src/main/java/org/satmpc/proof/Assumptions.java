package org.satmpc.proof;

import java.util.Arrays;
import java.util.Optional;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.text.Text;

/** Compares what a method assumes with the declared noise. */
public final class Assumptions {
  /** Recorded residuals contradict an assumption when they are this many standard errors off. */
  private static final double SIGNIFICANT = 4.5;

  private static final int LAGS = 5;
  private static final double ROUNDING = 1e-9;

  /** A record is short if fewer than this many of its rows are as rare as ε. */
  private static final int LEAST_TAIL_ROWS = 10;

  /** Lagged products of different columns are examined up to this many columns. */
  private static final int CROSS_COLUMNS = 32;

  private Assumptions() {}

  /** Says why the method proves nothing for this noise, if so. Residuals come centred. */
  static Optional<String> broken(TubeProblem problem) {
    Method method = problem.method();
    Noise noise = problem.noise();
    return switch (method) {
      case MARKOV_EFFECTIVE ->
          Optional.of(
              "markov-effective is unproven: the paper's Proposition 2 bounds E[q | q > r_L] by"
                  + " E[q], which fails when rare large disturbances carry the variance."
                  + " tube.method: markov is proven.");
      case GAUSSIAN ->
          problem.isGaussian()
              ? Optional.empty()
              : Optional.of(
                  "The gaussian tube is unproven here, because "
                      + (noise.law() == Noise.Law.GAUSSIAN
                          ? "the sensors' noise is not Gaussian"
                          : "the noise is " + Text.word(noise.law()))
                      + ". tube.method: markov or sampled covers other laws.");
      case MARKOV, MARKOV_OPEN_LOOP ->
          againstMarkov(noise)
              .map(
                  reason ->
                      "The "
                          + Text.word(method)
                          + " tube is unproven here, because "
                          + reason
                          + ". tube.method: sampled covers such noise.");
      case SAMPLED -> Optional.empty();
    };
  }

  /** Returns the one warning that a tube deserves, if any. */
  public static Optional<String> warning(ProvenTube tube) {
    Noise noise = tube.noise();
    int rows = noise.samples().length;
    double violation =
        tube.faces().stream()
            .mapToDouble(face -> face.limit().violation().orElse(tube.limits().violation()))
            .min()
            .orElse(tube.limits().violation());
    if (tube.proven() && rows > 0 && rows * violation < LEAST_TAIL_ROWS) {
      return Optional.of(
          "The promise is about the law of only "
              + rows
              + " residuals, which says little about events of probability "
              + Text.number(violation)
              + ". Record more.");
    }
    if (tube.proven()
        && tube.method() == Method.SAMPLED
        && noise.independentInTime()
        && noise.law() == Noise.Law.RECORDED) {
      return correlation(Mat.of(noise.samples()).t().toArray())
          .map(
              reason ->
                  "The promise is about residuals drawn one by one, but "
                      + reason
                      + ". Raise noise.block to keep that correlation.");
    }
    return tube.caveat();
  }

  private static Optional<String> againstMarkov(Noise noise) {
    if (noise.law() == Noise.Law.CUSTOM) {
      return Optional.of("a custom noise source may be biased or correlated in time");
    }
    if (noise.law() != Noise.Law.RECORDED) {
      return Optional.empty();
    }
    if (!noise.independentInTime()) {
      return Optional.of("noise.block above 1 declares noise that is correlated in time");
    }
    Mat table = Mat.of(noise.samples());
    double[][] columns = table.t().toArray();
    return correlation(columns).or(() -> excess(table, Mat.of(noise.covariance())));
  }

  private static Optional<String> correlation(double[][] columns) {
    double[][] centred = Arrays.stream(columns).map(Assumptions::centred).toArray(double[][]::new);
    for (int lag = 1; lag <= LAGS; lag++) {
      for (int i = 0; i < centred.length; i++) {
        for (int j = 0; j < centred.length; j++) {
          if ((i == j || (lag == 1 && centred.length <= CROSS_COLUMNS))
              && related(centred[i], centred[j], lag)) {
            return Optional.of(
                "the residuals are correlated in time (column "
                    + (i + 1)
                    + " with column "
                    + (j + 1)
                    + ", "
                    + Text.count(lag, "row")
                    + " earlier)");
          }
        }
      }
    }
    return Optional.empty();
  }

  /** The sum is scaled by its own terms, so that heavy tails raise no false alarm. */
  private static boolean related(double[] later, double[] earlier, int lag) {
    double[] products = Vec.of(Math.max(0, later.length - lag), k -> later[k + lag] * earlier[k]);
    return Math.abs(Arrays.stream(products).sum()) > SIGNIFICANT * Vec.norm(products);
  }

  /** The resampled law has exactly the residuals' covariance, so any excess at all counts. */
  private static Optional<String> excess(Mat table, Mat declared) {
    Mat moment = table.t().outer().times(1.0 / table.rows());
    double[] inverseUnits = Vec.reciprocal(Spectrum.units(moment.plus(declared)));
    return Spectrum.of(moment.minus(declared).scaleBoth(inverseUnits)).max() > ROUNDING
        ? Optional.of(
            "the residuals spread wider than noise.covariance, which may be left out to use their"
                + " own")
        : Optional.empty();
  }

  private static double[] centred(double[] values) {
    double mean = Arrays.stream(values).average().orElse(0);
    return Vec.of(values.length, k -> values[k] - mean);
  }

  /**
   * Says so if the unmeasured disturbances cannot take up every constant error (Pannocchia and
   * Rawlings, 2003).
   */
  public static Optional<String> offset(ProvenTube tube) {
    int sensors = tube.sensors().map(known -> known.noise().size()).orElse(tube.plant().states());
    return tube.plant()
        .unmeasured()
        .flatMap(
            known ->
                known.size() < sensors
                    ? Optional.of(
                        "An offset can remain: there "
                            + (known.size() == 1 ? "is " : "are ")
                            + Text.count(known.size(), "unmeasured disturbance")
                            + " for "
                            + sensors
                            + " measurements, and removing all offset takes one for each.")
                    : Spectrum.ofCorrelation(Mat.of(known.drift())).min() < ROUNDING
                        ? Optional.of(
                            "An offset can remain for long: disturbances.unmeasured.drift is"
                                + " singular, so the filter hardly follows some disturbances.")
                        : Optional.empty());
  }
}
