package org.satmpc.log;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.files.DataFile;
import org.satmpc.files.FileNames;
import org.satmpc.files.NamedTable;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** Takes signals from a file, and puts them on even steps. */
public final class LogReader {
  private static final double JITTER = 0.1;

  /** A longer gap counts as this many steps with unknown inputs. */
  private static final int LONGEST_GAP = 50;

  private LogReader() {}

  /** Reads some signals. The drives are the inputs, then the measured disturbances. */
  public static Log read(
      Path file,
      List<String> readings,
      List<String> inputs,
      List<String> disturbances,
      LogOptions options) {
    NamedTable table = NamedTable.read(DataFile.of(file));
    Map<String, String> aliases = options.aliases();
    List<String> names = Stream.of(readings, inputs, disturbances).flatMap(List::stream).toList();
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
    double period =
        period(
            table,
            clock,
            options.period().isPresent()
                ? options.period()
                : table.countsSteps(clock) ? OptionalDouble.of(1) : options.dt());
    int[] steps = steps(table, clock, period);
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
        all.block(0, readings.size(), length, names.size() - readings.size()).toArray(),
        period,
        List.of(
            "Read "
                + Text.count(table.rows(), "row")
                + " of "
                + FileNames.show(file)
                + ", "
                + Text.number(period)
                + " apart."));
  }

  private static double period(NamedTable table, int clock, OptionalDouble period) {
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
    return step;
  }

  /** Returns each row's step. Jitter does not add up, since each interval is rounded by itself. */
  private static int[] steps(NamedTable table, int clock, double step) {
    double[] times = table.column(clock);
    double[] intervals = Vec.of(times.length - 1, i -> times[i + 1] - times[i]);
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
}
