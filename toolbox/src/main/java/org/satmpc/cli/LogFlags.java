package org.satmpc.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Numbers;
import org.satmpc.log.DateOrder;
import org.satmpc.log.LogOptions;
import picocli.CommandLine.Option;

/** The flags of a command that reads a log. */
final class LogFlags {
  @Option(
      names = "--column",
      paramLabel = "SIGNAL=NAME",
      description = "Names the column of a signal, or of the time.")
  private Map<String, String> aliases = new LinkedHashMap<>();

  @Option(
      names = "--period",
      paramLabel = "TIME",
      description = "One step on the log's clock, if that has other units than the plant's.")
  private @Nullable Double period;

  @Option(
      names = "--dates",
      paramLabel = "ORDER",
      description = "day-first or month-first, if the log's dates could be either.")
  private @Nullable String dates;

  Map<String, String> aliases() {
    return aliases;
  }

  OptionalDouble period() {
    Checks.require(
        period == null || (period > 0 && Double.isFinite(period)), "--period must be positive.");
    return period == null ? OptionalDouble.empty() : OptionalDouble.of(period);
  }

  Optional<DateOrder> dates() {
    return Optional.ofNullable(dates)
        .map(
            word ->
                switch (word) {
                  case "day-first" -> DateOrder.DAY_FIRST;
                  case "month-first" -> DateOrder.MONTH_FIRST;
                  default ->
                      throw new InvalidProblemException(
                          "--dates must be day-first or month-first, not "
                              + Numbers.quote(word)
                              + ".");
                });
  }

  /** Returns all the flags, with the wanted step. */
  LogOptions options(OptionalDouble dt) {
    return new LogOptions(aliases, period(), dt, dates());
  }
}
