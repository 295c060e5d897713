package org.satmpc.log;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.files.NamedTable;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.text.Text;

/**
 * A plant's recorded signals, with a row for every step. NaN marks a value that is not known.
 *
 * @param readings the measurement at each step
 * @param drives the input that was applied from then on, and the measured disturbances
 */
public record Log(double[][] readings, double[][] drives) {
  private static final double JITTER = 0.1;

  /** A longer gap counts as this many steps with unknown inputs. */
  private static final int LONGEST_GAP = 50;

  /**
   * Takes a problem's signals from a table.
   *
   * @param aliases the table's name for a signal or for "time", where that is another
   * @param period the time of a step on the table's clock, if that is not the plant's dt
   */
  public static Log of(
      ProblemSpec problem, NamedTable table, Map<String, String> aliases, OptionalDouble period) {
    List<String> readings = problem.readingNames();
    List<String> names =
        Stream.concat(
                readings.stream(),
                Stream.concat(
                    problem.plant().inputNames().stream(),
                    problem.plant().measuredNames().stream()))
            .toList();
    aliases
        .keySet()
        .forEach(
            name ->
                Checks.require(
                    name.equals("time") || names.contains(name),
                    "--column names "
                        + name
                        + ", but the signals are time, "
                        + String.join(", ", names)
                        + "."));
    Function<String, Integer> find =
        name ->
            table
                .find(aliases.getOrDefault(name, name))
                .orElseThrow(
                    () ->
                        table.missing(
                            aliases.getOrDefault(name, name),
                            "Say which it is, with --column " + name + "=NAME."));
    List<Integer> columns = names.stream().map(find).toList();
    int clock =
        aliases.containsKey("time")
            ? find.apply("time")
            : table.clock(columns).orElseGet(() -> find.apply("time"));
    int[] steps =
        steps(
            table,
            clock,
            period.isPresent()
                ? period
                : table.countsSteps(clock) ? OptionalDouble.of(1) : problem.dt());
    int length = steps[steps.length - 1] + 1;
    double[][] signals = new double[names.size()][];
    for (int i = 0; i < signals.length; i++) {
      double[] column = table.column(columns.get(i));
      if (!Vec.anyFinite(column)) {
        throw table.wrong("the column of " + names.get(i) + " is empty.");
      }
      signals[i] = Vec.filled(length, Double.NaN);
      for (int row = 0; row < steps.length; row++) {
        signals[i][steps[row]] = column[row];
      }
      if (i >= readings.size()) {
        bridge(signals[i]);
      }
    }
    Mat all = Mat.of(signals).t();
    return new Log(
        all.block(0, 0, length, readings.size()).toArray(),
        all.block(0, readings.size(), length, names.size() - readings.size()).toArray());
  }

  /** Returns each row's step. Jitter does not add up, since each interval is rounded by itself. */
  private static int[] steps(NamedTable table, int clock, OptionalDouble period) {
    double[] times = table.column(clock);
    if (times.length < 2) {
      throw table.wrong("there is only one row.");
    }
    double[] intervals = Vec.of(times.length - 1, i -> times[i + 1] - times[i]);
    double usual = Arrays.stream(intervals).sorted().toArray()[intervals.length / 2];
    double step = period.orElse(usual);
    if (usual > 0 && Math.abs(usual / step - 1) > JITTER) {
      throw table.wrong(
          "the rows are "
              + Text.number(usual)
              + " apart, but a step of the plant is "
              + Text.number(step)
              + ". If the log's clock has other units than plant.dt, give --period "
              + Text.number(usual)
              + ".");
    }
    int[] steps = new int[times.length];
    for (int i = 0; i < intervals.length; i++) {
      double count = Math.rint(intervals[i] / step);
      if (!(intervals[i] > 0)) {
        throw table.wrong(
            "the time in line "
                + table.line(i + 1)
                + " or the one before is missing, or does not rise.");
      }
      steps[i + 1] = steps[i] + (int) Vec.clamp(count, 1, LONGEST_GAP + 2);
      if (steps[i + 1] > NamedTable.MAX_ROWS) {
        throw table.wrong(
            "the times span more than the limit of " + NamedTable.MAX_ROWS + " steps.");
      }
    }
    return steps;
  }

  /** An input that is the same on both sides of a short gap is taken to have been held. */
  private static void bridge(double[] input) {
    for (int before = 0, k = 1; k < input.length; k++) {
      if (!Double.isNaN(input[k])) {
        if (input[k] == input[before] && k - before <= LONGEST_GAP) {
          Arrays.fill(input, before, k, input[k]);
        }
        before = k;
      }
    }
  }

  public int steps() {
    return readings.length;
  }
}
