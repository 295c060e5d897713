package org.satmpc.pipe;

import static org.satmpc.pipe.Fields.requireKeys;
import static org.satmpc.pipe.Fields.rows;
import static org.satmpc.pipe.Fields.vector;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.files.Numbers;
import org.satmpc.host.MovedLimits;
import org.satmpc.host.SafeController;
import org.satmpc.host.Zones;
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
          "price",
          "zone",
          "tuning",
          "applied",
          "reset",
          "estimate");

  private final JsonNode line;
  private final SafeController safe;
  private final double[] measurement;
  private final Optional<double[]> applied;

  /** They go to the controller that takes the step, which a new tuning may have replaced. */
  private final List<Consumer<Controller>> changes = new ArrayList<>();

  Request(JsonNode line, SafeController safe, ProblemSpec problem, Revision revision) {
    this.line = line;
    this.safe = safe;
    Controller running = safe.controller();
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
            running.measurements(),
            problem.sensors().isPresent() ? "sensor" : "state");
    applied =
        Optional.of(line.path("applied"))
            .filter(node -> line.hasNonNull("applied"))
            .map(node -> vector(node, "applied", running.inputs(), "input"));
    readStart();
    if (line.hasNonNull("setpoint")) {
      double[][] rows =
          rows(
              line.path("setpoint"),
              "setpoint",
              running.outputs(),
              Names.outputNoun(problem.plant()));
      changes.add(
          rows.length == 1
              ? controller -> controller.setSetpoint(rows[0])
              : controller -> controller.previewSetpoints(rows));
    }
    if (line.has("disturbance")) {
      double[][] rows =
          rows(
              line.path("disturbance"),
              "disturbance",
              problem.plant().measuredNames().size(),
              "measured disturbance");
      changes.add(controller -> controller.previewDisturbances(rows));
    }
    if (line.hasNonNull("limits")) {
      readLimits(line.path("limits"), problem);
    }
    readCost(revision);
  }

  private void readCost(Revision revision) {
    if (line.hasNonNull("price")) {
      double[][] rows = rows(line.path("price"), "price", safe.controller().inputs(), "input");
      changes.add(controller -> controller.previewPrices(rows));
    }
    if (line.hasNonNull("zone")) {
      revision.readZone(line.path("zone"));
      changes.add(Zones.of(revision.settings())::giveTo);
    }
    if (line.hasNonNull("tuning")) {
      revision.readTuning(line.path("tuning"));
    }
  }

  /** Reads reset, estimate and applied. */
  private void readStart() {
    Checks.require(
        !line.hasNonNull("reset") || line.path("reset").isBoolean(),
        "reset must be true or false.");
    boolean reset = line.path("reset").asBoolean();

    JsonNode estimate = line.path("estimate");
    if (!line.hasNonNull("estimate")) {
      if (reset) {
        changes.add(Controller::reset);
      }
    } else if (estimate.isTextual()) {
      Checks.require(
          reset && estimate.asText().equals("rest"),
          "estimate must be a state or the word rest, beside \"reset\": true.");
      Checks.require(
          applied.isPresent(),
          "The estimate rest needs applied, the input that the plant rests under.");
      double[] input = Checks.finite("The applied input", applied.orElseThrow());
      changes.add(controller -> controller.resetToRest(input));
    } else {
      Checks.require(reset, "estimate needs \"reset\": true beside it.");
      double[] state = vector(estimate, "estimate", safe.controller().states(), "state");
      Checks.finite("The estimate", state);
      changes.add(controller -> controller.resetToState(state));
    }
    applied.ifPresent(input -> changes.add(controller -> safe.setApplied(input)));
  }

  private void readLimits(JsonNode limits, ProblemSpec problem) {
    requireKeys(limits, "limits", List.of("state", "output", "input"));
    Boxes declared = Boxes.of(problem.plant(), problem.limits());
    if (limits.hasNonNull("state")) {
      double[][] min = side(limits, "state", "min", declared.stateMin());
      double[][] max = side(limits, "state", "max", declared.stateMax());
      changes.add(controller -> controller.setStateLimits(min, max));
    }
    if (limits.hasNonNull("output")) {
      double[][] min = side(limits, "output", "min", declared.outputMin());
      double[][] max = side(limits, "output", "max", declared.outputMax());
      changes.add(controller -> controller.setOutputLimits(min, max));
    }
    if (limits.hasNonNull("input")) {
      int inputs = problem.plant().inputs();
      MovedLimits moved =
          safe.inputLimits()
              .with(side(limits, "input", "min", inputs), side(limits, "input", "max", inputs));
      changes.add(controller -> safe.setInputLimits(moved));
    }
  }

  private static double[][] side(JsonNode limits, String box, String side, double[] declared) {
    double[][] rows = side(limits, box, side, declared.length);
    Arrays.stream(rows)
        .forEach(row -> Boxes.requireMovable("limits." + box + "." + side, row, declared));
    return rows;
  }

  private static double[][] side(JsonNode limits, String box, String side, int length) {
    requireKeys(limits.path(box), "limits." + box, List.of("min", "max"));
    return limits.path(box).hasNonNull(side)
        ? rows(limits.path(box).path(side), "limits." + box + "." + side, length, box)
        : new double[0][];
  }

  /** Passes it all on, and takes the step. */
  SafeController.Step step() {
    changes.forEach(change -> change.accept(safe.controller()));
    return safe.step(measurement);
  }
}
