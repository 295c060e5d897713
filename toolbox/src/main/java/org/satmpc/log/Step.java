package org.satmpc.log;

import java.util.function.DoublePredicate;
import org.satmpc.text.Text;

/**
 * How a log's rows stand to the wanted step.
 *
 * @param length a step on the log's clock
 * @param beat the time between rows, which is shorter if the log is to be resampled
 */
record Step(double length, double beat) {
  boolean resamples() {
    return beat < length;
  }

  /** Takes the times of all rows, and of those with a reading. */
  static Step of(
      Table table,
      Clock clock,
      double[] rows,
      double[] readings,
      LogOptions options,
      Account account) {
    if (rows.length < 2) {
      throw table.wrong(
          table.rows().size() < 2 ? "there is only one row." : "all rows have the same time.");
    }
    Spacing all = Spacing.of(rows);
    // Extra rows at an input's changes hide the period, but the readings keep it.
    Spacing own = all.even() || readings.length < 2 ? all : Spacing.of(readings);
    DoublePredicate fits = step -> own.fits(step) || all.fits(step);
    double length;
    if (options.period().isPresent() && clock.kind() != Clock.Kind.ROWS) {
      length = options.period().getAsDouble();
    } else if (clock.kind() == Clock.Kind.ROWS || clock.kind() == Clock.Kind.STEPS) {
      length = 1;
    } else if (options.dt().isEmpty()) {
      length = own.period();
      return new Step(length, length);
    } else {
      length = onClock(table, clock, options.dt().getAsDouble(), fits, account);
    }
    if (fits.test(length)) {
      return new Step(length, length);
    }
    if (Math.min(own.usual(), all.usual()) > length) {
      throw table.wrong(
          "the rows are "
              + clock.show(own.usual())
              + " apart, but a step is "
              + Text.number(length)
              + ". A log cannot be slower than the step: log faster, or choose a longer step. Only"
              + " if the log's clock has other units than the step, give --period "
              + Text.number(own.usual())
              + ".");
    }
    return new Step(length, Math.min(length, own.period()));
  }

  /** A step has no unit, so it is in the clock's or in seconds, whichever fits the rows. */
  private static double onClock(
      Table table, Clock clock, double dt, DoublePredicate fits, Account account) {
    if (fits.test(dt) || Double.isNaN(clock.unit()) || clock.unit() == 1) {
      return dt;
    }
    double converted = dt / clock.unit();
    if (clock.unit() > 1 && !fits.test(converted)) {
      throw table.wrong(
          "the time is not in seconds, and the rows are not one step apart. Give a step on the"
              + " log's clock: --period "
              + Text.number(dt)
              + " if the step has the clock's unit, or --period "
              + Text.number(converted, 6)
              + " if it is in seconds.");
    }
    account.say(
        "The step of "
            + Text.number(dt)
            + " is taken for seconds, which is "
            + Text.number(converted)
            + " on the log's clock.");
    return converted;
  }
}
