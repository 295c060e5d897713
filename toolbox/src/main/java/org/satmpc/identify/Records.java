package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.log.Log;

/**
 * The rows that a model may see, as stretches in which every input is known. Each column is
 * centred, and divided by its standard deviation.
 */
record Records(List<Stretch> stretches, List<Scale> signals, List<Scale> outputs) {
  private static final int SHORTEST = 30;

  /** Each stretch has a start of its own to estimate, so only the longest are used. */
  private static final int MOST_STRETCHES = 12;

  /** A column's mean, standard deviation and range, in the user's units. */
  record Scale(double mean, double deviation, double min, double max) {
    static Scale of(double[] column) {
      double[] known = Arrays.stream(column).filter(Double::isFinite).toArray();
      DoubleSummaryStatistics all = Arrays.stream(known).summaryStatistics();
      double variance =
          Arrays.stream(known)
              .map(value -> Math.pow(value - all.getAverage(), 2))
              .average()
              .orElse(0);
      return new Scale(
          all.getAverage(),
          all.getMax() > all.getMin() ? Math.sqrt(variance) : 1,
          all.getMin(),
          all.getMax());
    }

    boolean moves() {
      return max > min;
    }

    double normalised(double value) {
      return moves() ? (value - mean) / deviation : 0 * value;
    }
  }

  /**
   * Rows with no gap in the inputs.
   *
   * @param signals a row for each input and measured disturbance
   * @param outputs a row for each output, with NaN for a lost reading
   */
  record Stretch(double[][] signals, double[][] outputs) {
    int length() {
      return outputs[0].length;
    }

    Stretch head(int rows) {
      UnaryOperator<double[][]> cut =
          all -> Arrays.stream(all).map(row -> Arrays.copyOf(row, rows)).toArray(double[][]::new);
      return new Stretch(cut.apply(signals), cut.apply(outputs));
    }
  }

  static Records of(List<Log> logs, Task task) {
    List<Stretch> all = new ArrayList<>();
    for (Log log : logs) {
      int rows = task.trained(log);
      for (int first = 0, k = 0; k <= rows; k++) {
        if (k == rows || !Vec.isFinite(log.drives()[k])) {
          if (k - first >= SHORTEST) {
            all.add(
                new Stretch(columns(log.drives(), first, k), columns(log.readings(), first, k)));
          }
          first = k + 1;
        }
      }
    }
    Checks.require(
        !all.isEmpty(),
        "The part to train on has no "
            + SHORTEST
            + " rows in a row in which every input is known. Give a longer log, or a larger"
            + " --train.");
    List<Stretch> kept =
        all.stream()
            .sorted(Comparator.comparingInt(Stretch::length).reversed())
            .limit(MOST_STRETCHES)
            .toList();
    List<Scale> signals = scales(kept, Stretch::signals);
    List<Scale> outputs = scales(kept, Stretch::outputs);
    return new Records(
        kept.stream()
            .map(
                stretch ->
                    new Stretch(
                        normalised(stretch.signals, signals), normalised(stretch.outputs, outputs)))
            .toList(),
        signals,
        outputs);
  }

  private static double[][] columns(double[][] rows, int from, int to) {
    return Mat.of(Arrays.copyOfRange(rows, from, to)).t().toArray();
  }

  private static List<Scale> scales(List<Stretch> stretches, Function<Stretch, double[][]> part) {
    return IntStream.range(0, part.apply(stretches.get(0)).length)
        .mapToObj(i -> Scale.of(joined(stretches, stretch -> part.apply(stretch)[i])))
        .toList();
  }

  private static double[][] normalised(double[][] rows, List<Scale> scales) {
    return IntStream.range(0, rows.length)
        .mapToObj(i -> Arrays.stream(rows[i]).map(scales.get(i)::normalised).toArray())
        .toArray(double[][]::new);
  }

  private static double[] joined(List<Stretch> stretches, Function<Stretch, double[]> part) {
    return stretches.stream().map(part).flatMapToDouble(Arrays::stream).toArray();
  }

  /** Returns something of each stretch, one after another. */
  double[] joined(Function<Stretch, double[]> part) {
    return joined(stretches, part);
  }

  int rows() {
    return stretches.stream().mapToInt(Stretch::length).sum();
  }

  /** Counts the readings of an output. */
  int readings(int output) {
    return (int)
        Arrays.stream(joined(stretch -> stretch.outputs[output])).filter(Double::isFinite).count();
  }

  Records map(UnaryOperator<Stretch> change) {
    return new Records(stretches.stream().map(change).toList(), signals, outputs);
  }

  /** Returns about so many rows at most: the same first share of each stretch. */
  Records sample(int rows) {
    double share = Math.min(1, (double) rows / rows());
    return map(stretch -> stretch.head(Math.max(SHORTEST, (int) (share * stretch.length()))));
  }

  /** Returns what a path's gain on these columns is multiplied by in the user's units. */
  double unit(int output, int signal) {
    return outputs.get(output).deviation / signals.get(signal).deviation;
  }
}
