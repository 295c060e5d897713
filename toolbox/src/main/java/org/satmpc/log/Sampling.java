package org.satmpc.log;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** Puts signals on a grid: readings as they are at each instant, and drives as a step's mean. */
final class Sampling {
  /** A disturbance is interpolated across a gap of up to this many steps. */
  private static final int SHORT_GAP = 5;

  /** A drive must be known for this share of a step. */
  private static final double ENOUGH = 0.75;

  private final Grid grid;
  private final double step;
  private final double beat;
  private final double[] readingTimes;
  private final Account account;

  Sampling(Grid grid, double[] readingTimes, Account account) {
    this.grid = grid;
    this.readingTimes = readingTimes;
    this.account = account;
    step = grid.step().length();
    beat = grid.step().beat();
  }

  /** Takes the nearest sample, since a mean would hide some of the sensor's noise and add a lag. */
  double[] reading(Series series) {
    double[] times = series.times();
    double own = Spacing.of(times).usual();
    double reach = (grid.step().resamples() && own < step ? own * (1 + Spacing.JITTER) : step) / 2;
    double[] values = Vec.filled(grid.size(), Double.NaN);
    int used = 0;
    int off = 0;
    for (int k = 0, last = -1; k < values.length; k++) {
      int i = Series.nearest(times, grid.start(k));
      double distance = Math.abs(times[i] - grid.start(k));
      boolean nextIsNearer = k + 1 < values.length && grid.start(k + 1) - times[i] < distance;
      if (distance <= reach && i != last && !nextIsNearer) {
        values[k] = series.values()[i];
        last = i;
        used++;
        off += distance > Spacing.JITTER * step ? 1 : 0;
      }
    }
    if (off > 0) {
      account.say(
          series.name()
              + " was read more than a tenth of a step off the instant at "
              + Text.count(off, "step")
              + ".");
    }
    account.leaveOut(series.size() - used, "reading", "of " + series.name() + " between steps");
    return told(series, values);
  }

  double[] input(Series series) {
    return told(series, isOnChange(series) ? held(series) : sampled(series.known()));
  }

  double[] disturbance(Series series) {
    Spacing own = Spacing.of(series.times());
    return told(
        series,
        !own.even() && isOnChange(series)
            ? held(series)
            : sampled(
                interpolated(
                    series.known(),
                    Math.max((SHORT_GAP + 1.5) * step, own.even() ? 1.5 * own.usual() : 0))));
  }

  private double[] told(Series series, double[] values) {
    long unknown = Arrays.stream(values).filter(Double::isNaN).count();
    if (unknown > 0) {
      account.say(series.name() + " is not known at " + Text.count(unknown, "step") + ".");
    }
    return values;
  }

  /**
   * Tells values that were not written from values that were lost. Either most samples stand alone
   * among the readings, or the signal keeps to a few levels and yet never repeats one.
   */
  private boolean isOnChange(Series series) {
    double[] times = series.times();
    double[] values = series.values();
    int alone = 0;
    boolean repeats = false;
    for (int i = 0; i < times.length; i++) {
      boolean last = i + 1 == times.length;
      int next = Series.floor(readingTimes, times[i] + beat / 2) + 1;
      alone +=
          next < readingTimes.length && (last || readingTimes[next] < times[i + 1] - beat / 2)
              ? 1
              : 0;
      repeats |= !last && values[i] == values[i + 1];
    }
    return 2 * alone > times.length
        || (10 * alone > times.length
            && !repeats
            && 2 * Arrays.stream(values).distinct().count() <= times.length);
  }

  private double[] held(Series series) {
    account.say(series.name() + " is logged only now and then, and is held in between.");
    return means(
        series,
        Vec.of(
            series.size(),
            i -> i + 1 < series.size() ? series.times()[i + 1] : Double.POSITIVE_INFINITY));
  }

  /** A value that is the same on both sides of a gap is taken to have been held. */
  private double[] sampled(Series series) {
    double[] times = series.times();
    double[] until = new double[times.length];
    for (int i = 0; i + 1 < times.length; i++) {
      double reach =
          series.values()[i] == series.values()[i + 1]
              ? (Grid.LONGEST_GAP + 0.5) * step
              : Math.max(1.01 * step, 1.5 * beat);
      until[i] = times[i + 1] - times[i] <= reach ? times[i + 1] : times[i] + beat;
    }
    until[times.length - 1] = times[times.length - 1] + step;
    return means(series, until);
  }

  private Series interpolated(Series series, double longest) {
    double[] times = series.times();
    double[] values = series.values();
    DoubleStream.Builder at = DoubleStream.builder();
    DoubleStream.Builder is = DoubleStream.builder();
    int filled = 0;
    for (int i = 0, k = 0; i < times.length; i++) {
      for (; k < grid.size() && grid.start(k) < times[i]; k++) {
        double gap = i == 0 ? 0 : times[i] - times[i - 1];
        if (gap > Math.max(step, 1.5 * beat) && gap <= longest && grid.start(k) > times[i - 1]) {
          at.add(grid.start(k));
          is.add(
              values[i - 1] + (values[i] - values[i - 1]) * (grid.start(k) - times[i - 1]) / gap);
          filled++;
        }
      }
      at.add(times[i]);
      is.add(values[i]);
    }
    if (filled > 0) {
      account.say(series.name() + " is interpolated at " + Text.count(filled, "step") + ".");
    }
    return new Series(series.name(), at.build().toArray(), is.build().toArray());
  }

  /** Averages over each step a signal whose samples each last until some time. */
  private double[] means(Series series, double[] until) {
    double[] times = series.times();
    double[] means = Vec.filled(grid.size(), Double.NaN);
    for (int k = 0; k < means.length; k++) {
      double start = grid.start(k);
      double end = grid.end(k);
      double known = 0;
      double mean = 0;
      for (int i = Math.max(0, Series.floor(times, start));
          i < times.length && times[i] < end;
          i++) {
        double span = Math.min(end, until[i]) - Math.max(start, times[i]);
        // Rounding can leave a sliver of the step before.
        if (span > 1e-6 * step && !Double.isNaN(series.values()[i])) {
          known += span;
          mean += (series.values()[i] - mean) * (span / known);
        }
      }
      if (!grid.isCut(k) && known >= ENOUGH * Math.min(step, end - start)) {
        means[k] = mean;
      }
    }
    return means;
  }
}
