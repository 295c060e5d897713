package org.satmpc.log;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Rows of a table from the oldest to the newest, and their times. */
record Timeline(int[] rows, double[] times) {
  /** Takes those of a signal's rows that have a time, and turns them if the newest is first. */
  static Timeline of(Table table, Clock clock, Signals.Place place, Account account) {
    int[] timed =
        Arrays.stream(place.rows()).filter(row -> Double.isFinite(clock.times()[row])).toArray();
    int untimed = 0;
    for (int row : place.rows()) {
      if (!Double.isFinite(clock.times()[row])) {
        String time = table.cell(row, clock.column());
        boolean inside = timed.length == 0 || (row > timed[0] && row < timed[timed.length - 1]);
        // The last row may have been cut off while it was written.
        if (Line.startsWithNumber(table.cell(row, place.column()))
            && (inside || (Line.startsWithNumber(time) && row < table.rows().size() - 1))) {
          throw table.wrong(
              row,
              clock.column(),
              " where a time should be. Write a time stamp as 2026-03-01 10:00:00.");
        }
        untimed += time.isEmpty() && table.cell(row, place.column()).isEmpty() ? 0 : 1;
      }
    }
    account.leaveOut(untimed, "row", "without a time");
    double[] times = clock.times();
    int[] rows = timed;
    if (IntStream.range(1, timed.length)
            .mapToDouble(i -> Math.signum(times[timed[i]] - times[timed[i - 1]]))
            .sum()
        < 0) {
      account.say("The newest row comes first.");
      rows = IntStream.range(0, timed.length).map(i -> timed[timed.length - 1 - i]).toArray();
    }
    return new Timeline(rows, Arrays.stream(rows).mapToDouble(row -> times[row]).toArray());
  }

  /** Drops the rows that repeat an earlier one. No other row may go back in time. */
  Timeline withoutRepeats(Table table, int column, Account account) {
    int[] kept = new int[rows.length];
    double[] rising = new double[rows.length];
    int count = 0;
    for (int i = 0; i < rows.length; i++) {
      if (count > 0 && times[i] <= rising[count - 1]) {
        int same = Arrays.binarySearch(rising, 0, count, times[i]);
        while (same > 0 && rising[same - 1] == times[i]) {
          same--;
        }
        boolean late = times[i] < rising[count - 1];
        boolean repeat = false;
        for (int j = same; j >= 0 && j < Math.min(count, same + 10) && rising[j] == times[i]; j++) {
          // A record's number may differ where two exports overlap.
          repeat |=
              late
                  ? table.cell(kept[j], column).equals(table.cell(rows[i], column))
                  : table.rows().get(kept[j]).packed().equals(table.rows().get(rows[i]).packed());
        }
        if (repeat) {
          continue;
        }
        if (late) {
          throw table.wrong(
              "the time in line "
                  + table.line(rows[i])
                  + " is before that in line "
                  + table.line(kept[count - 1])
                  + ". Sort the rows by time, and give each run a file of its own.");
        }
      }
      kept[count] = rows[i];
      rising[count++] = times[i];
    }
    account.leaveOut(rows.length - count, "repeated row", "");
    return new Timeline(Arrays.copyOf(kept, count), Arrays.copyOf(rising, count));
  }
}
