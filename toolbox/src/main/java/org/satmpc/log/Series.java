package org.satmpc.log;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.satmpc.files.Numbers;
import org.satmpc.linalg.Vec;

/** A signal's samples at rising times. NaN marks a sample that is there, but of no use. */
record Series(String name, double[] times, double[] values) {
  /** So many times in a row with two values each are no slip, but a clock that is too coarse. */
  private static final int MOST_CLASHES = 3;

  /** Takes the cells that are not empty. Of two at one time, the later counts. */
  static Series read(
      Table table,
      Signals.Place place,
      Timeline line,
      IntPredicate bad,
      boolean reading,
      Account account) {
    int[] filled =
        IntStream.range(0, line.rows().length)
            .filter(i -> !table.cell(line.rows()[i], place.column()).isEmpty())
            .toArray();
    int[] good = Arrays.stream(filled).map(i -> line.rows()[i]).filter(bad.negate()).toArray();
    Values read = Values.ofSignal(table, place.column(), good);
    if (!Vec.anyFinite(read.numbers())) {
      throw table.wrong(
          filled.length == 0
              ? "the column of " + place.name() + " is empty."
              : good.length == 0
                  ? "every value of " + place.name() + " has a bad quality."
                  : place.name()
                      + " has no numbers, only cells like "
                      + Numbers.quote(table.cell(good[0], place.column()))
                      + ".");
    }
    double[] times = new double[filled.length];
    double[] values = new double[filled.length];
    int count = 0;
    int next = 0;
    int clashes = 0;
    int inARow = 0;
    int lastClash = -2;
    for (int i : filled) {
      double value =
          next < good.length && good[next] == line.rows()[i] ? read.numbers()[next++] : Double.NaN;
      if (count == 0 || line.times()[i] > times[count - 1]) {
        times[count] = line.times()[i];
        values[count++] = value;
      } else if (!Double.isNaN(value) && value != values[count - 1]) {
        values[count - 1] = value;
        clashes++;
        inARow = count == lastClash ? inARow : count == lastClash + 1 ? inARow + 1 : 1;
        lastClash = count;
        if (inARow >= MOST_CLASHES && reading) {
          throw table.wrong(
              "line "
                  + table.line(line.rows()[i])
                  + " gives "
                  + place.name()
                  + " a second value for the same time, as do the rows before it. Export the times"
                  + " with seconds, and in UTC.");
        }
      }
    }
    if (read.unit().equals("%")) {
      account.say(place.name() + " is in percent: 45% is read as 45.");
    }
    account.leaveOut(
        filled.length - good.length, "value", "of " + place.name() + " with a bad quality");
    account.leaveOut(
        Arrays.stream(read.numbers()).filter(Double::isNaN).count(),
        "cell",
        "of " + place.name() + " with a word or an error code");
    account.leaveOut(
        clashes, "value", "of " + place.name() + " with a later one for the same time");
    return new Series(place.name(), Arrays.copyOf(times, count), Arrays.copyOf(values, count));
  }

  int size() {
    return times.length;
  }

  Series known() {
    int[] known = IntStream.range(0, size()).filter(i -> !Double.isNaN(values[i])).toArray();
    return new Series(
        name,
        Vec.of(known.length, i -> times[known[i]]),
        Vec.of(known.length, i -> values[known[i]]));
  }

  /** Returns the index of the last of some rising times that is not after a time, or -1. */
  static int floor(double[] times, double time) {
    int found = Arrays.binarySearch(times, time);
    return found >= 0 ? found : -found - 2;
  }

  /** Returns the index of the nearest of some rising times. */
  static int nearest(double[] times, double time) {
    int before = Math.max(0, floor(times, time));
    return before + 1 < times.length && times[before + 1] - time < time - times[before]
        ? before + 1
        : before;
  }
}
