package org.satmpc.identify;

import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.log.Log;

/**
 * What to identify.
 *
 * @param order the number of states, if that is fixed
 * @param integrating whether every output is known to integrate
 * @param train the first share of each log that the model may see
 */
public record Task(
    String name,
    List<String> inputs,
    List<String> outputs,
    List<String> disturbances,
    OptionalInt order,
    boolean integrating,
    double train) {
  private static final int MOST_SIGNALS = 12;
  private static final int HIGHEST_ORDER = 30;

  public Task {
    Checks.range("The number of inputs", inputs.size(), 1, MOST_SIGNALS);
    Checks.range("The number of outputs", outputs.size(), 1, MOST_SIGNALS);
    Checks.range("The number of disturbances", disturbances.size(), 0, MOST_SIGNALS);
    int least = integrating ? outputs.size() : 1;
    order.ifPresent(states -> Checks.range("The order", states, least, HIGHEST_ORDER));
    Checks.require(train >= 0.1 && train <= 1, "The share to train on must be from 10% to 100%.");
    Set<String> seen = new HashSet<>();
    Stream.of(inputs, outputs, disturbances)
        .flatMap(List::stream)
        .forEach(
            column ->
                Checks.require(seen.add(column), "The column " + column + " is named twice."));
  }

  /** Names the inputs, and then the measured disturbances. */
  public List<String> signals() {
    return Stream.concat(inputs.stream(), disturbances.stream()).toList();
  }

  /** Returns how many of a log's first steps the model may see. */
  public int trained(Log log) {
    return (int) Math.round(train * log.steps());
  }
}
