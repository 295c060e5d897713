package org.satmpc.log;

import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Undoes the jumps of a wall clock. A jump counts only at an hour when some zone has one. */
final class SummerTime {
  private static final double HOUR = 3600;

  /** An hour from {@code start} on that was repeated or skipped, with the row after the jump. */
  private record Change(double start, boolean back, int row) {}

  private final Table table;
  private final Timeline densest;
  private final List<Change> changes = new ArrayList<>();

  /** Finds the changes in the timeline that has the most rows. */
  SummerTime(Table table, Timeline densest, Account account) {
    this.table = table;
    this.densest = densest;
    double[] times = densest.times();
    double usual = Spacing.of(Arrays.stream(times).sorted().distinct().toArray()).usual();
    for (int i = 1; i < times.length && usual < 1.1 * HOUR; i++) {
      double before = times[i - 1];
      double after = times[i];
      boolean back = after < before || (after == before && usual > 0.9 * HOUR);
      if (back || (after - before > HOUR && after - before < HOUR + 1.5 * usual)) {
        OptionalDouble start =
            hoursAround(back ? after : (before + after) / 2, back)
                .filter(hour -> back ? before < hour + HOUR : before < hour && after >= hour + HOUR)
                .findFirst();
        if (start.isPresent()
            && changes.stream().noneMatch(change -> Math.abs(change.start - after) < Dates.DAY)) {
          changes.add(new Change(start.getAsDouble(), back, densest.rows()[i]));
          account.say(
              "The clocks go "
                  + (back ? "back" : "forward")
                  + " an hour at line "
                  + table.line(densest.rows()[i])
                  + ", and the rows run on.");
        }
      }
    }
  }

  /** Returns the start of each repeated or skipped hour that holds a time. */
  private static DoubleStream hoursAround(double time, boolean back) {
    LocalDateTime local = LocalDateTime.ofEpochSecond((long) Math.floor(time), 0, ZoneOffset.UTC);
    return ZoneId.getAvailableZoneIds().stream()
        .flatMap(zone -> Stream.ofNullable(ZoneId.of(zone).getRules().getTransition(local)))
        .filter(change -> change.getDuration().toSeconds() == (back ? -3600 : 3600))
        .map(
            back ? ZoneOffsetTransition::getDateTimeAfter : ZoneOffsetTransition::getDateTimeBefore)
        .mapToDouble(start -> (double) start.toEpochSecond(ZoneOffset.UTC))
        .sorted();
  }

  Timeline undo(Timeline line) {
    double[] wall = line.times();
    double[] times = wall.clone();
    for (Change change : changes) {
      IntPredicate inside = i -> wall[i] >= change.start && wall[i] < change.start + HOUR;
      int jump =
          IntStream.range(1, wall.length)
              .filter(
                  i ->
                      line.rows()[i] == change.row
                          || (inside.test(i) && inside.test(i - 1) && wall[i] < wall[i - 1]))
              .findFirst()
              .orElse(-1);
      for (int i = 0; i < wall.length; i++) {
        if ((change.back && inside.test(i))
            ? (jump >= 0 ? i >= jump : follows(line.rows()[i], wall[i], change))
            : wall[i] >= change.start) {
          times[i] += change.back ? HOUR : -HOUR;
        }
      }
    }
    return new Timeline(line.rows(), times);
  }

  /** A tag with few rows shows no jump of its own, but its rows may stand among those that do. */
  private boolean follows(int row, double wall, Change change) {
    int oldest = densest.rows()[0];
    int newest = densest.rows()[densest.rows().length - 1];
    if (row < Math.min(oldest, newest) || row > Math.max(oldest, newest)) {
      throw table.wrong(
          "line "
              + table.line(row)
              + " is in the hour that comes twice when the clocks go back. Export the log in UTC.");
    }
    int jump =
        IntStream.range(0, densest.rows().length)
            .filter(i -> densest.rows()[i] == change.row)
            .findFirst()
            .orElseThrow();
    int direction = Integer.signum(newest - oldest);
    // Between the two rows of the jump, the time itself tells.
    return direction * (row - change.row) > 0
        || (direction * (row - densest.rows()[jump - 1]) > 0 && wall < change.start + HOUR / 2);
  }
}
