package org.satmpc.log;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.files.DataFile;
import org.satmpc.files.Names;
import org.satmpc.files.Numbers;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** Takes signals from a file, and puts them on even steps. */
public final class LogReader {
  private final LogOptions options;
  private final Account account = new Account();
  private final Table table;
  private final Signals signals;

  private LogReader(Path file, List<String> names, LogOptions options) {
    this.options = options;
    Map<String, String> aliases = options.aliases();
    for (String name : aliases.keySet()) {
      Checks.require(
          name.equals("time") || names.contains(name),
          "--column names "
              + name
              + ", but the signals are time, "
              + String.join(", ", names)
              + ".");
    }
    table =
        Layout.read(
            DataFile.of(file),
            names.stream().map(name -> aliases.getOrDefault(name, name)).toList(),
            account);
    signals = Signals.find(table, names, aliases);
  }

  /**
   * Reads some signals, of which at least one is a reading. The drives are the inputs, which are
   * held between changes, and then the measured disturbances, whose short gaps are interpolated.
   */
  public static Log read(
      Path file,
      List<String> readings,
      List<String> inputs,
      List<String> disturbances,
      LogOptions options) {
    Checks.require(!readings.isEmpty(), "A log needs at least one measured signal.");
    List<String> names = Stream.of(readings, inputs, disturbances).flatMap(List::stream).toList();
    return new LogReader(file, names, options).read(readings.size(), inputs.size());
  }

  private Log read(int sensors, int inputs) {
    List<Clock> clocks = clocks();
    Clock clock = clocks.get(0);
    List<Timeline> lines = timelines(clocks);
    Quality quality = new Quality(table, signals.taken());
    List<Series> series = new ArrayList<>();
    for (Signals.Place place : signals.places()) {
      series.add(
          Series.read(
              table,
              place,
              lines.get(series.size()),
              quality.bad(place.column()),
              series.size() < sensors,
              account));
    }
    double[] readingTimes = merged(series.stream().limit(sensors).map(Series::times));
    boolean sharedRows =
        !signals.tagged() && clocks.stream().allMatch(other -> other.column() == clock.column());
    // Tags have times of their own, so the fastest sensor sets the pace.
    double[] pace =
        sharedRows
            ? readingTimes
            : series.stream()
                .limit(sensors)
                .max(Comparator.comparingInt(Series::size))
                .orElseThrow()
                .times();
    double[] rows = sharedRows ? merged(Stream.of(lines.get(0).times())) : pace;
    Step step = Step.of(table, clock, rows, pace, options, account);
    Grid grid = new Grid(table, step, rows, pace);
    if (step.resamples()) {
      account.say(
          "Resampled from rows "
              + clock.show(step.beat())
              + " apart: readings at each step's instant, and inputs as their mean over the step."
              + (options.period().isPresent()
                  ? ""
                  : " If the step is not in "
                      + (Double.isNaN(clock.unit()) ? "the clock's units" : "seconds")
                      + ", give --period."));
    }
    Sampling sampling = new Sampling(grid, readingTimes, account);
    List<double[]> columns = new ArrayList<>();
    for (Series one : series) {
      int i = columns.size();
      columns.add(
          i < sensors
              ? sampling.reading(one)
              : i < sensors + inputs ? sampling.input(one) : sampling.disturbance(one));
    }
    boolean counted =
        clock.kind() == Clock.Kind.ROWS
            || (clock.kind() == Clock.Kind.STEPS && options.period().isEmpty());
    double period = counted ? options.dt().orElse(options.period().orElse(1)) : step.length();
    return new Log(
        bySteps(columns.subList(0, sensors), grid.size()),
        bySteps(columns.subList(sensors, columns.size()), grid.size()),
        period,
        account.after(
            "Read "
                + Text.count(table.rows().size(), "row")
                + " of "
                + table.names().file()
                + " as "
                + Text.count(grid.size(), "step")
                + " of "
                + clock.show(period)
                + ", with "
                + grid.gaps()
                + "."));
  }

  /** Returns each signal's clock. Some exports put a column of times before every signal. */
  private List<Clock> clocks() {
    List<Signals.Place> places = signals.places();
    String alias = options.aliases().get("time");
    IntPredicate timeBefore =
        column ->
            column > 0
                && !signals.taken().contains(column - 1)
                && (table.bare(column - 1).equals("time")
                    || table.bare(column - 1).equals(table.bare(column) + "time")
                    || TimeColumn.holds(
                        table, column - 1, stamp -> stamp.hasDate() && stamp.hasTime()));
    if (alias == null
        && !signals.tagged()
        && places.stream().allMatch(place -> timeBefore.test(place.column()))
        && places.size() > 1) {
      account.say("Each signal has its own column of times.");
      return places.stream()
          .map(place -> Clock.read(table, place.column() - 1, options, account))
          .toList();
    }
    OptionalInt column =
        alias == null
            ? TimeColumn.find(table, signals.taken())
            : OptionalInt.of(Signals.column(table, "time", alias));
    if (column.isEmpty()) {
      if (signals.tagged()) {
        throw table.names().missing("time", "Say which it is, with --column time=NAME.");
      }
      account.say("No column holds the time, so each row is one step.");
      return Collections.nCopies(places.size(), Clock.ofRows(table));
    }
    Clock clock = Clock.read(table, column.getAsInt(), options, account);
    String name = table.name(clock.column());
    if (clock.kind() == Clock.Kind.STEPS
        || (alias == null && !TimeColumn.isNamed(Names.bare(name)))) {
      account.say(
          (name.isEmpty() ? "The column without a name" : "The column " + Numbers.quote(name))
              + (clock.kind() == Clock.Kind.STEPS ? " counts the steps." : " is the time."));
    }
    return Collections.nCopies(places.size(), clock);
  }

  private List<Timeline> timelines(List<Clock> clocks) {
    List<Signals.Place> places = signals.places();
    List<Timeline> lines =
        IntStream.range(0, places.size())
            .mapToObj(i -> Timeline.of(table, clocks.get(i), places.get(i), account))
            .toList();
    UnaryOperator<Timeline> steady =
        clocks.get(0).kind() == Clock.Kind.LOCAL
            ? new SummerTime(
                    table,
                    Collections.max(lines, Comparator.comparingInt(line -> line.rows().length)),
                    account)
                ::undo
            : line -> line;
    if (signals.tagged()) {
      account.leaveOut(
          table.rows().size() - places.stream().mapToLong(place -> place.rows().length).sum(),
          "row",
          "of other tags");
    }
    return IntStream.range(0, places.size())
        .mapToObj(
            i -> steady.apply(lines.get(i)).withoutRepeats(table, places.get(i).column(), account))
        .toList();
  }

  private static double[] merged(Stream<double[]> times) {
    double[] all = times.flatMapToDouble(Arrays::stream).sorted().toArray();
    return IntStream.range(0, all.length)
        .filter(i -> i == 0 || all[i] > all[i - 1])
        .mapToDouble(i -> all[i])
        .toArray();
  }

  private static double[][] bySteps(List<double[]> columns, int steps) {
    return IntStream.range(0, steps)
        .mapToObj(k -> Vec.of(columns.size(), i -> columns.get(i)[k]))
        .toArray(double[][]::new);
  }
}
