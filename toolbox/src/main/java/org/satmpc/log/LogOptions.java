package org.satmpc.log;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.satmpc.check.Checks;

/**
 * What a log cannot say of itself.
 *
 * @param aliases the log's name for a signal or for "time", where that is another
 * @param period the time of a step on the log's clock, if that has other units than dt
 * @param dt the wanted step; empty for the log's own
 * @param dates the order of day and month; empty to settle it from the log
 */
public record LogOptions(
    Map<String, String> aliases,
    OptionalDouble period,
    OptionalDouble dt,
    Optional<DateOrder> dates) {
  public LogOptions {
    Checks.require(
        period.stream().allMatch(step -> step > 0 && Double.isFinite(step)),
        "The period must be positive.");
    Checks.require(
        dt.stream().allMatch(step -> step > 0 && Double.isFinite(step)),
        "The step must be positive.");
  }
}
