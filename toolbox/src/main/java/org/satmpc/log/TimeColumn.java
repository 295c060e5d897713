package org.satmpc.log;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.files.Clocks;
import org.satmpc.files.Numbers;

/** Finds the column that holds a log's time. */
final class TimeColumn {
  private static final List<String> SURE = List.of("time", "timestamp", "datetime", "seconds");

  /** These may as well be a temperature, a recipe's step or a part of a date. */
  private static final List<String> LIKELY =
      List.of(
          "t",
          "step",
          "zeit",
          "zeitstempel",
          "elapsed",
          "elapsedtime",
          "times",
          "timems",
          "timesec",
          "timemin",
          "sec",
          "minutes",
          "hours",
          "date",
          "datum");

  private TimeColumn() {}

  static boolean isNamed(String bare) {
    return SURE.contains(bare) || LIKELY.contains(bare);
  }

  /** Looks among the columns that are not taken. Empty if the log has no time. */
  static OptionalInt find(Table table, Set<Integer> taken) {
    int[] free =
        IntStream.range(0, table.width()).filter(column -> !taken.contains(column)).toArray();
    Supplier<IntStream> sure =
        () ->
            SURE.stream()
                .flatMapToInt(name -> table.names().find(name).stream())
                .filter(column -> !taken.contains(column));
    Function<List<String>, IntStream> likely =
        names ->
            names.stream()
                .flatMapToInt(
                    name -> Arrays.stream(free).filter(column -> table.bare(column).equals(name)))
                .filter(column -> runs(table, column));
    OptionalInt found =
        Stream.<Supplier<IntStream>>of(
                sure,
                () -> likely.apply(LIKELY.subList(0, 2)),
                () ->
                    Arrays.stream(free)
                        .filter(
                            column ->
                                holds(table, column, stamp -> stamp.hasDate() && stamp.hasTime())),
                () -> Arrays.stream(free).filter(column -> holds(table, column, Stamp::hasTime)),
                () -> likely.apply(LIKELY),
                () -> Arrays.stream(free).filter(column -> holds(table, column, Stamp::hasDate)))
            .map(columns -> columns.get().findFirst())
            .filter(OptionalInt::isPresent)
            .findFirst()
            .orElse(OptionalInt.empty());
    return found.isPresent() || taken.contains(0) ? found : first(table);
  }

  private static OptionalInt first(Table table) {
    double[] values =
        IntStream.range(0, table.rows().size())
            .mapToDouble(row -> Line.number(table.cell(row, 0)))
            .filter(Double::isFinite)
            .toArray();
    double[] sorted = Arrays.stream(values).distinct().sorted().toArray();
    boolean runs = runs(table, 0);
    if (runs && 2 * sorted.length > values.length && Clocks.risesEvenly(sorted, 3)) {
      return OptionalInt.of(0);
    }
    if ((runs && sorted.length > 10 && 2 * sorted.length > values.length)
        || table.mostly(0, cell -> cell.matches(".*\\d:\\d.*"))) {
      throw table.wrong(
          "the column "
              + Numbers.quote(table.name(0))
              + " may or may not be the time. If it is, give --column time=NAME; if not, remove"
              + " it.");
    }
    return OptionalInt.empty();
  }

  static boolean holds(Table table, int column, Predicate<Stamp> kind) {
    return table.mostly(column, cell -> Stamp.parse(cell).filter(kind).isPresent());
  }

  /** Tells whether a column's numbers keep moving one way. */
  private static boolean runs(Table table, int column) {
    double[] values = table.sample(column).stream().mapToDouble(Line::number).toArray();
    long up = IntStream.range(1, values.length).filter(i -> values[i] > values[i - 1]).count();
    long down = IntStream.range(1, values.length).filter(i -> values[i] < values[i - 1]).count();
    return 10 * Math.min(up, down) <= Math.max(up, down)
        && 5 * (up + down) >= Math.max(1, values.length);
  }
}
