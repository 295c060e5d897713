package org.satmpc.pipe;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.control.Controller;
import org.satmpc.files.Numbers;
import org.satmpc.host.SafeController;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Boxes;
import org.satmpc.plant.Names;
import org.satmpc.problem.ProblemSpec;

/** One line of {@code control}, checked in full before any of it reaches the controller. */
final class Request {
  private static final List<String> KEYS =
      List.of(
          "measurement",
          "state",
          "setpoint",
          "disturbance",
          "limits",
          "applied",
          "reset",
          "estimate");

  private final JsonNode line;
  private final SafeController safe;
  private final Controller controller;
  private final double[] measurement;
  private final Optional<double[]> applied;
  private final List<Runnable> changes = new ArrayList<>();

  Request(JsonNode line, SafeController safe, ProblemSpec problem) {
    this.line = line;
    this.safe = safe;
    controller = safe.controller();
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
    applied =
        Optional.of(line.path("applied"))
            .filter(node -> line.hasNonNull("applied"))
            .map(node -> vector(node, "applied", controller.inputs(), "input"));
    readStart();
    if (line.hasNonNull("setpoint")) {
      double[][] rows =
          rows(
              line.path("setpoint"),
              "setpoint",
              controller.outputs(),
              Names.outputNoun(problem.plant()));
      changes.add(
          rows.length == 1
              ? () -> controller.setSetpoint(rows[0])
              : () -> controller.previewSetpoints(rows));
    }
    if (line.has("disturbance")) {
      double[][] rows =
          rows(
              line.path("disturbance"),
              "disturbance",
              problem.plant().measuredNames().size(),
              "measured disturbance");
      changes.add(() -> controller.previewDisturbances(rows));
    }
    if (line.hasNonNull("limits")) {
      readLimits(line.path("limits"), problem);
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

    JsonNode estimate = line.path("estimate");
    if (!line.hasNonNull("estimate")) {
      if (reset) {
        changes.add(controller::reset);
      }
    } else if (estimate.isTextual()) {
      Checks.require(
          reset && estimate.asText().equals("rest"),
          "estimate must be a state or the word rest, beside \"reset\": true.");
      Checks.require(
          applied.isPresent(),
          "The estimate rest needs applied, the input that the plant rests under.");
      changes.add(() -> controller.resetToRest(applied.orElseThrow()));
    } else {
      Checks.require(reset, "estimate needs \"reset\": true beside it.");
      double[] state = vector(estimate, "estimate", controller.states(), "state");
      changes.add(() -> controller.resetToState(state));
    }
    applied.ifPresent(input -> changes.add(() -> safe.setApplied(input)));
  }

  private void readLimits(JsonNode limits, ProblemSpec problem) {
    requireKeys(limits, "limits", List.of("state", "output"));
    Boxes declared = Boxes.of(problem.plant(), problem.limits());
    if (limits.hasNonNull("state")) {
      double[][] min = side(limits, "state", "min", declared.stateMin());
      double[][] max = side(limits, "state", "max", declared.stateMax());
      changes.add(() -> controller.setStateLimits(min, max));
    }
    if (limits.hasNonNull("output")) {
      double[][] min = side(limits, "output", "min", declared.outputMin());
      double[][] max = side(limits, "output", "max", declared.outputMax());
      changes.add(() -> controller.setOutputLimits(min, max));
    }
  }

  private static double[][] side(JsonNode limits, String box, String side, double[] declared) {
    String key = "limits." + box + "." + side;
    requireKeys(limits.path(box), "limits." + box, List.of("min", "max"));
    double[][] rows =
        limits.path(box).hasNonNull(side)
            ? rows(limits.path(box).path(side), key, declared.length, box)
            : new double[0][];
    Arrays.stream(rows).forEach(row -> Boxes.requireMovable(key, row, declared));
    return rows;
  }

  private static void requireKeys(JsonNode node, String name, List<String> keys) {
    Checks.require(
        node.isObject() && node.propertyStream().allMatch(entry -> keys.contains(entry.getKey())),
        name + " must be an object with the keys " + String.join(" or ", keys) + ".");
  }

  /** Reads one row, or a list of them. */
  private static double[][] rows(JsonNode node, String key, int length, String noun) {
    boolean several = node.isArray() && node.valueStream().anyMatch(JsonNode::isArray);
    Checks.require(
        node.size() <= Sizes.FORECAST,
        key + " has " + node.size() + " rows; the limit is " + Sizes.FORECAST + ".");
    return several
        ? node.valueStream().map(row -> vector(row, key, length, noun)).toArray(double[][]::new)
        : new double[][] {vector(node, key, length, noun)};
  }

  /** Passes it all on, and takes the step. */
  SafeController.Step step() {
    changes.forEach(Runnable::run);
    return safe.step(measurement);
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
