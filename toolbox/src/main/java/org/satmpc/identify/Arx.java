package org.satmpc.identify;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * A long regression of the outputs on their own past and that of the signals. It is unbiased in a
 * closed loop too, and shows how well any linear model could predict.
 */
final class Arx {
  private static final int MOST_ROWS = 10_000;
  private static final int MOST_LAGS = 24;

  /** A coefficient this many deviations from 0 shows that a signal has begun to act. */
  private static final double SIGNIFICANT = 3.5;

  final int lags;

  /** The entries of one step: the signals, and then the outputs. */
  final int width;

  /** By lag from 0 and then by entry, each with a value for every row of the regression. */
  final double[][] columns;

  /** The products of all columns. */
  final Mat gram;

  /** By output, on the columns from lag 1. */
  final Mat coefficients;

  /** Each output's one-step error. */
  final double[] errors;

  private final Mat inverse;

  /** Regresses records whose signals have been moved by their dead times. */
  Arx(Records all) {
    Records records = all.sample(MOST_ROWS);
    int signals = records.signals().size();
    int outputs = records.outputs().size();
    width = signals + outputs;
    lags =
        Math.max(
            2,
            Math.min(
                Math.min(MOST_LAGS, records.rows() / (8 * width)),
                records.stretches().get(0).length() / 3));
    columns = new double[(lags + 1) * width][];
    for (int entry = 0; entry < width; entry++) {
      int place = entry;
      List<double[]> rows =
          records.stretches().stream()
              .filter(stretch -> stretch.length() > lags)
              .map(
                  stretch ->
                      place < signals
                          ? stretch.signals()[place]
                          : filled(stretch.outputs()[place - signals]))
              .toList();
      for (int lag = 0; lag <= lags; lag++) {
        int back = lag;
        columns[lag * width + entry] =
            rows.stream()
                .flatMapToDouble(
                    row -> centred(Arrays.copyOfRange(row, lags - back, row.length - back)))
                .toArray();
      }
    }
    gram = LeastSquares.gram(columns);
    int past = lags * width;
    inverse = LeastSquares.damped(gram.block(width, width, past, past), 1e-11).inverse();
    coefficients = gram.block(signals, width, outputs, past).times(inverse);
    errors =
        Vec.of(
            outputs,
            i -> {
              double[] error = columns[signals + i].clone();
              Vec.addScaled(-1, combine(coefficients.row(i), 1), error);
              return Vec.norm(error) / Math.sqrt(Math.max(1, error.length - past));
            });
  }

  private static double[] filled(double[] readings) {
    double[] whole = readings.clone();
    Cleaning.interpolate(whole, whole.length);
    double[] known = Arrays.stream(whole).filter(Double::isFinite).toArray();
    return Vec.of(
        whole.length,
        k ->
            !Double.isNaN(whole[k])
                ? whole[k]
                : known.length == 0
                    ? 0
                    : known[
                        Double.isNaN(whole[0]) && k < whole.length - known.length
                            ? 0
                            : known.length - 1]);
  }

  private static DoubleStream centred(double[] values) {
    double mean = Arrays.stream(values).average().orElse(0);
    return Arrays.stream(values).map(value -> value - mean);
  }

  /** Returns a weighted sum of the columns from some lag on. */
  double[] combine(double[] weights, int lag) {
    double[] sum = new double[columns[0].length];
    for (int i = 0; i < weights.length; i++) {
      Vec.addScaled(weights[i], columns[lag * width + i], sum);
    }
    return sum;
  }

  /** Counts the first lags of a signal, up to some number, that move no output. */
  int idleLags(int signal, int most) {
    return (int)
        IntStream.range(0, Math.min(most, lags))
            .map(lag -> lag * width + signal)
            .takeWhile(
                place ->
                    IntStream.range(0, errors.length)
                        .allMatch(
                            i ->
                                Math.abs(coefficients.get(i, place))
                                    < SIGNIFICANT
                                        * errors[i]
                                        * Math.sqrt(inverse.get(place, place))))
            .count();
  }

  /** Returns the logarithm of the product of the errors. */
  double misfit() {
    return Arrays.stream(errors).map(error -> Math.log(error + Estimate.EXACT)).sum();
  }
}
