package org.satmpc.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Numbers;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Names;
import org.satmpc.problem.Problem;

/** One line of {@code control}, checked in full before any of it reaches the controller. */
final class Request {
  private static final List<String> KEYS =
      List.of("measurement", "state", "setpoint", "applied", "reset", "estimate");

  private final JsonNode line;
  private final Controller controller;
  private final double[] measurement;
  private final List<Runnable> changes = new ArrayList<>();

  Request(JsonNode line, Controller controller, Problem problem) {
    this.line = line;
    this.controller = controller;
    line.fieldNames()
        .forEachRemaining(
            key ->
                Checks.require(
                    KEYS.contains(key),
                    Numbers.quote(key)
                        + " is not a known key. Use "
                        + String.join(", ", KEYS)
                        + "."));
    Checks.require(
        line.has("state") || line.has("measurement"),
        "The line must be a JSON object with a state or a measurement, such as {\"state\": [1,"
            + " 2]}.");
    Checks.require(
        !line.has("state") || !line.has("measurement"),
        "state and measurement mean the same. Give one.");
    String key = line.has("state") ? "state" : "measurement";
    measurement =
        vector(
            line.path(key),
            key,
            controller.measurements(),
            problem.sensors().isPresent() ? "sensor" : "state");
    readStart();
    if (line.hasNonNull("setpoint")) {
      double[] setpoint =
          vector(
              line.path("setpoint"),
              "setpoint",
              controller.outputs(),
              Names.outputNoun(problem.plant()));
      changes.add(() -> controller.setSetpoint(setpoint));
    }
  }

  /**
   * Reads reset, estimate and applied. The controller refuses a bad estimate before it changes
   * anything.
   */
  private void readStart() {
    Checks.require(
        !line.hasNonNull("reset") || line.path("reset").isBoolean(),
        "reset must be true or false.");
    boolean reset = line.path("reset").asBoolean();
    double[] applied =
        line.hasNonNull("applied")
            ? vector(line.path("applied"), "applied", controller.inputs(), "input")
            : null;
    JsonNode estimate = line.path("estimate");
    if (!line.hasNonNull("estimate")) {
      if (reset) {
        changes.add(controller::reset);
      }
    } else if (estimate.isTextual()) {
      Checks.require(
          reset && estimate.asText().equals("rest"),
          "estimate must be a state or the word rest, beside \"reset\": true.");
      if (applied == null) {
        throw new InvalidProblemException(
            "The estimate rest needs applied, the input that the plant rests under.");
      }
      changes.add(() -> controller.resetToRest(applied));
    } else {
      Checks.require(reset, "estimate needs \"reset\": true beside it.");
      double[] state = vector(estimate, "estimate", controller.states(), "state");
      changes.add(() -> controller.resetToState(state));
    }
    if (applied != null) {
      changes.add(() -> controller.setApplied(applied));
    }
  }

  /** Passes it all on, and takes the step. */
  Status step(double[] input) {
    changes.forEach(Runnable::run);
    return controller.step(measurement, input);
  }

  private static double[] vector(JsonNode node, String key, int length, String noun) {
    if (node.isNull()) {
      return Vec.filled(length, Double.NaN);
    }
    // MATLAB's jsonencode writes a vector of one entry as a bare number.
    List<JsonNode> items = node.isArray() ? node.valueStream().toList() : List.of(node);
    Checks.require(
        items.stream().allMatch(item -> item.isNumber() || item.isNull()),
        key + " must be a list of numbers and nulls.");
    Checks.length(key, items.size(), length, noun);
    return items.stream()
        .mapToDouble(item -> item.isNull() ? Double.NaN : item.asDouble())
        .toArray();
  }
}
