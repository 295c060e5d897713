package org.satmpc.log;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** Turns a column of stamps into seconds, and settles day against month from all of it. */
final class Dates {
  static final double DAY = 86_400;

  private static final Map<String, Integer> ZONES = new HashMap<>();

  static {
    Map.ofEntries(
            Map.entry(0, "Z UTC GMT WET"),
            Map.entry(1, "CET MEZ BST WEST"),
            Map.entry(2, "CEST MESZ EET"),
            Map.entry(3, "EEST"),
            Map.entry(10, "AEST"),
            Map.entry(11, "AEDT"),
            Map.entry(12, "NZST"),
            Map.entry(13, "NZDT"),
            Map.entry(-3, "ADT"),
            Map.entry(-4, "EDT AST"),
            Map.entry(-5, "EST CDT"),
            Map.entry(-6, "CST MDT"),
            Map.entry(-7, "MST PDT"),
            Map.entry(-8, "PST"))
        .forEach(
            (hours, names) ->
                Arrays.stream(names.split(" ")).forEach(name -> ZONES.put(name, 3600 * hours)));
  }

  private enum Order {
    DAY_FIRST,
    MONTH_FIRST,
    YEAR_FIRST
  }

  private final Table table;
  private final int column;
  private final int[] rows;
  private final List<Stamp> stamps;
  private final double[] offsets;

  /** Takes the stamp of each of some rows. */
  Dates(Table table, int column, int[] rows, List<Stamp> stamps) {
    this.table = table;
    this.column = column;
    this.rows = rows;
    this.stamps = stamps;
    boolean oneZone = stamps.stream().map(Stamp::zone).distinct().count() == 1;
    Map<String, Integer> known = new HashMap<>(ZONES);
    offsets =
        Vec.of(
            rows.length,
            i ->
                oneZone ? 0 : known.computeIfAbsent(stamps.get(i).zone(), zone -> offset(zone, i)));
  }

  private int offset(String zone, int i) {
    try {
      return zone.isEmpty()
          ? 0
          : ZoneOffset.of(zone.replaceFirst("^([+-])(\\d(:?\\d\\d)?)$", "$10$2")).getTotalSeconds();
    } catch (DateTimeException unknown) {
      throw table.wrong(
          rows[i], column, ", whose zone is not known. Write it as an offset, such as +01:00.");
    }
  }

  double[] seconds(Optional<DateOrder> given, Account account) {
    if (!stamps.get(0).hasDate()) {
      return pastMidnight();
    }
    boolean open = stamps.stream().anyMatch(stamp -> stamp.form() == Stamp.Form.OPEN);
    boolean dotted = stamps.stream().anyMatch(stamp -> stamp.form() == Stamp.Form.DOTTED);
    List<Order> orders =
        given.map(order -> List.of(Order.valueOf(order.name()))).orElse(List.of(Order.values()));
    Map<Order, double[]> possible = new LinkedHashMap<>();
    int furthest = 0;
    for (Order order : open || dotted ? orders : List.of(Order.YEAR_FIRST)) {
      double[] times = Vec.of(rows.length, i -> seconds(i, order));
      int bad =
          IntStream.range(0, rows.length)
              .filter(i -> Double.isNaN(times[i]))
              .findFirst()
              .orElse(-1);
      furthest = Math.max(furthest, bad);
      if (bad < 0) {
        possible.put(order, times);
      }
    }
    if (possible.isEmpty()) {
      throw table.wrong(
          rows[furthest],
          column,
          ", which is not a date"
              + (!open && !dotted
                  ? "."
                  : given.isPresent()
                      ? " in the order that --dates gives."
                      : " in the order of the rows before it."));
    }
    // Only the right order has the rows run on through midnight.
    long most = possible.values().stream().mapToLong(this::midnights).max().orElseThrow();
    possible.values().removeIf(times -> midnights(times) < most);
    if (possible.size() > 1) {
      possible.remove(Order.YEAR_FIRST);
    }
    if (possible.size() > 1 && !open) {
      possible.remove(Order.MONTH_FIRST);
    }
    List<double[]> left = List.copyOf(possible.values());
    if (left.size() > 1) {
      return either(left.get(0), left.get(1));
    }
    if (open || dotted) {
      account.say("The dates are read " + Text.word(possible.keySet().iterator().next()) + ".");
    }
    return left.get(0);
  }

  /** The order does not matter if the rows are as far apart either way. */
  private double[] either(double[] one, double[] other) {
    for (int i = 0; i < rows.length; i++) {
      if (Math.abs((one[i] - one[0]) - (other[i] - other[0])) > 1) {
        throw table.wrong(
            rows[i],
            column,
            ", and no date shows whether the day or the month comes first. Give --dates day-first"
                + " or --dates month-first.");
      }
    }
    // If the clocks changed in this log, it is of a Sunday.
    return LocalDate.ofEpochDay((long) Math.floor(other[0] / DAY)).getDayOfWeek()
            == DayOfWeek.SUNDAY
        ? other
        : one;
  }

  private long midnights(double[] times) {
    return IntStream.range(1, times.length)
        .filter(i -> Math.abs(times[i] - times[i - 1]) < DAY)
        .count();
  }

  private double seconds(int i, Order order) {
    Stamp stamp = stamps.get(i);
    double day =
        switch (stamp.form() == Stamp.Form.YEAR_FIRST ? Order.YEAR_FIRST : order) {
          case DAY_FIRST -> Stamp.day(stamp.third(), stamp.second(), stamp.first());
          case MONTH_FIRST -> Stamp.day(stamp.third(), stamp.first(), stamp.second());
          case YEAR_FIRST -> Stamp.day(stamp.first(), stamp.second(), stamp.third());
        };
    return day * DAY + (stamp.hasTime() ? stamp.seconds() : 0) - offsets[i];
  }

  /** Times without dates start again at midnight, or at the full hour if they show none. */
  private double[] pastMidnight() {
    double turn = stamps.get(0).form() == Stamp.Form.NO_HOUR ? 3600 : DAY;
    double[] times = Vec.of(rows.length, i -> stamps.get(i).seconds() - offsets[i]);
    if (stamps.stream().allMatch(stamp -> stamp.seconds() <= turn)) {
      double[] shown = times.clone();
      double turns = 0;
      for (int i = 1; i < times.length; i++) {
        double jump = shown[i] - shown[i - 1];
        turns -= Math.abs(jump) > 0.75 * turn ? Math.signum(jump) : 0;
        times[i] += turns * turn;
      }
    }
    return times;
  }
}
