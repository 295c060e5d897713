package org.satmpc.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/**
 * The time of each row of a table, with NaN where a row has none.
 *
 * @param column where it stands, or -1
 * @param unit the seconds in one of its units, or NaN if the log does not say
 */
record Clock(Kind kind, int column, double unit, double[] times) {
  /** What the times are. */
  enum Kind {
    /** Seconds since 1970 on a wall clock, which may change for the summer. */
    LOCAL,
    SECONDS,
    NUMBERS,
    /** A count of the plant's steps. */
    STEPS,
    /** A count of the rows. */
    ROWS
  }

  /** The day on which 1970 starts, as a spreadsheet counts. */
  private static final double SERIAL_1970 = 25_569;

  private static final double SERIAL_2100 = 73_051;
  private static final int[] ROUND_PERIODS = {1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60};
  private static final Pattern COUNTER =
      Pattern.compile(
          "|\\d+|index|idx|id|no\\.?|nr\\.?|[nki]|samples?|record|row|scan|count|unnamed:0");
  private static final Pattern UNIT =
      Pattern.compile(
          "(?i)(?:^|[\\h_(\\[/])(?:(ms|msec|milliseconds?)|(s|secs?|seconds?)|(mins?|minutes?)|(h|hrs?|hours?)|(d|days?))[)\\]]?$");
  private static final double[] UNITS = {1e-3, 1, 60, 3600, Dates.DAY};

  static Clock ofRows(Table table) {
    return new Clock(Kind.ROWS, -1, Double.NaN, Vec.of(table.rows().size(), row -> row));
  }

  static Clock read(Table table, int column, LogOptions options, Account account) {
    return TimeColumn.holds(table, column, stamp -> true)
        ? ofStamps(table, column, options, account)
        : ofNumbers(table, column, options, account);
  }

  private static Clock ofStamps(Table table, int column, LogOptions options, Account account) {
    boolean dated = TimeColumn.holds(table, column, Stamp::hasDate);
    boolean timed = TimeColumn.holds(table, column, Stamp::hasTime);
    int other =
        dated && timed
            ? -1
            : IntStream.range(0, table.width())
                .filter(
                    i ->
                        TimeColumn.holds(
                            table,
                            i,
                            stamp ->
                                dated
                                    ? !stamp.hasDate()
                                    : stamp.hasDate() && !(stamp.seconds() > 0)))
                .findFirst()
                .orElse(-1);
    List<Stamp> stamps = new ArrayList<>();
    IntStream.Builder stamped = IntStream.builder();
    for (int row = 0; row < table.rows().size(); row++) {
      Optional<Stamp> stamp =
          Stamp.parse(table.cell(row, column)).filter(own -> own.hasDate() == dated);
      if (other >= 0) {
        Optional<Stamp> rest =
            Stamp.parse(table.cell(row, other)).filter(own -> own.hasDate() != dated);
        if (stamp.isPresent() && rest.isEmpty()) {
          throw table.wrong(row, other, " where a " + (dated ? "time" : "date") + " should be.");
        }
        stamp = stamp.flatMap(own -> rest.map(part -> dated ? own.at(part) : part.at(own)));
      }
      if (stamp.isPresent()) {
        stamps.add(stamp.get());
        stamped.add(row);
      }
    }
    int[] rows = stamped.build().toArray();
    double[] seconds =
        new Dates(table, dated || other < 0 ? column : other, rows, stamps)
            .seconds(options.dates(), account);
    double[] times = Vec.filled(table.rows().size(), Double.NaN);
    IntStream.range(0, rows.length).forEach(i -> times[rows[i]] = seconds[i]);
    boolean local = stamps.stream().allMatch(stamp -> stamp.hasDate() && stamp.zone().isEmpty());
    return new Clock(local ? wallClock(table, column) : Kind.SECONDS, column, 1, times);
  }

  private static Kind wallClock(Table table, int column) {
    return table.name(column).matches("(?i).*(utc|gmt).*") ? Kind.SECONDS : Kind.LOCAL;
  }

  private static Clock ofNumbers(Table table, int column, LogOptions options, Account account) {
    Values values = Values.ofTimes(table, column);
    double[] times = values.numbers();
    double[] sorted = Arrays.stream(times).filter(Double::isFinite).sorted().distinct().toArray();
    double unit =
        Stream.concat(
                Stream.of(values.unit(), table.name(column)),
                table.under().stream().map(line -> line.cell(column)))
            .map(UNIT::matcher)
            .filter(Matcher::find)
            .flatMapToDouble(
                match ->
                    IntStream.range(0, UNITS.length)
                        .filter(i -> match.group(i + 1) != null)
                        .mapToDouble(i -> UNITS[i]))
            .findFirst()
            .orElse(Double.NaN);
    if (sorted.length < 2 || !Double.isNaN(unit)) {
      return new Clock(Kind.NUMBERS, column, unit, times);
    }
    Spacing spacing = Spacing.of(sorted);
    if (table.bare(column).equals("step")
        || (spacing.usual() == 1
            && COUNTER.matcher(table.bare(column)).matches()
            && !options.aliases().containsKey("time"))) {
      return new Clock(Kind.STEPS, column, unit, times);
    }
    // A step that is given in the column's own terms keeps them.
    boolean asGiven =
        options.dt().stream().anyMatch(spacing::fits)
            || options.period().stream().anyMatch(period -> spacing.fits(period) || period < 0.5);
    double last = sorted[sorted.length - 1];
    int dates =
        IntStream.range(0, table.width())
            .filter(
                i ->
                    i != column
                        && last <= 1
                        && namesDates(table, i)
                        && table.mostly(i, cell -> isSerial(Line.number(cell))))
            .findFirst()
            .orElse(-1);
    if (dates >= 0
        || (!asGiven
            && isSerial(sorted[0])
            && isSerial(last)
            && (namesDates(table, column) || isRound(spacing.mean() * Dates.DAY)))) {
      account.say("The times are read as a spreadsheet's serial dates.");
      double[] days = dates < 0 ? new double[times.length] : Values.ofTimes(table, dates).numbers();
      return new Clock(
          wallClock(table, column),
          column,
          1,
          Vec.of(
              times.length,
              row -> Math.rint((days[row] + times[row] - SERIAL_1970) * Dates.DAY * 1e3) / 1e3));
    }
    // Such numbers count the milliseconds since 1970.
    return new Clock(Kind.NUMBERS, column, sorted[0] > 1e12 && last < 4e12 ? 1e-3 : unit, times);
  }

  private static boolean namesDates(Table table, int column) {
    return table.bare(column).matches(".*(date|datum).*");
  }

  private static boolean isSerial(double number) {
    return number > SERIAL_1970 && number < SERIAL_2100;
  }

  /** No decimal period in seconds looks like one of these when it is taken for days. */
  private static boolean isRound(double seconds) {
    return Arrays.stream(ROUND_PERIODS)
        .anyMatch(
            round ->
                Math.abs(seconds / round - 1) < 0.015
                    || Math.abs(seconds / (60 * round) - 1) < 0.015);
  }

  /** Writes a span of time on this clock. */
  String show(double span) {
    return Text.number(span) + (unit == 1 ? " s" : "");
  }
}
