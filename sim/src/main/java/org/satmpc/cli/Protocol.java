package org.satmpc.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Set;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Numbers;
import org.satmpc.io.Json;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.report.SummaryJson;

/** Answers the lines of {@code control}. A bad line changes nothing. */
final class Protocol {
  private static final Set<String> KEYS = Set.of("state", "setpoint", "reset");

  /** Python writes a lost measurement as a bare NaN. */
  private final ObjectReader parser =
      Json.strict().reader().with(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS);

  private final Controller controller;
  private final double[] min;
  private final double[] max;

  Protocol(Controller controller, Limits limits) {
    min = limits.inputMin();
    max = limits.inputMax();
    this.controller = controller;
  }

  static String error(String message) {
    return Json.object().put("error", message).toString();
  }

  String answer(String line) {
    try {
      return answer(parser.readTree(line));
    } catch (JsonProcessingException wrong) {
      return error(
          "The line is not one valid JSON object, or repeats a key. Send, for example, {\"state\":"
              + " [1, 2]}.");
    } catch (InvalidProblemException wrong) {
      return error(String.valueOf(wrong.getMessage()));
    } catch (RuntimeException fault) {
      return error("The controller failed: " + fault);
    }
  }

  private String answer(JsonNode request) {
    request
        .fieldNames()
        .forEachRemaining(
            key ->
                Checks.require(
                    KEYS.contains(key),
                    Numbers.quote(key) + " is not a known key. Use state, setpoint and reset."));
    Checks.require(
        request.has("state"),
        "The line must be a JSON object with a state, such as {\"state\": [1, 2]}.");
    double[] state = vector(request, "state");
    double[] setpoint = request.hasNonNull("setpoint") ? vector(request, "setpoint") : null;
    Checks.require(
        !request.hasNonNull("reset") || request.path("reset").isBoolean(),
        "reset must be true or false.");
    if (request.path("reset").asBoolean()) {
      controller.reset();
    }
    if (setpoint != null) {
      controller.setSetpoint(setpoint);
    }
    double[] input = new double[controller.inputs()];
    Status status = controller.step(state, input);
    // A plugin may break the contract, and the host must still get an input that it can apply.
    double[] saturated = Vec.of(input.length, i -> Vec.saturate(input[i], min[i], max[i]));
    boolean usable = Vec.isFinite(input);
    ObjectNode reply = Json.object();
    reply.set("input", Json.of(saturated));
    reply
        .put("status", (usable ? status : Status.RECOVERING).name())
        .put("guaranteed", usable && controller.guaranteed());
    reply.set("nominalState", Json.of(controller.nominalState()));
    reply.set("nominalInput", Json.of(controller.nominalInput()));
    controller.target().ifPresent(target -> reply.set("target", SummaryJson.target(target)));
    if (controller instanceof StochasticMpc mpc) {
      reply.put("tubeSteps", mpc.tubeSteps()).put("tubeExits", mpc.tubeExits());
    }
    return reply.toString();
  }

  private double[] vector(JsonNode request, String key) {
    JsonNode node = request.path(key);
    if (node.isNull()) {
      return Vec.filled(controller.states(), Double.NaN);
    }
    // MATLAB's jsonencode writes a vector of one entry as a bare number.
    List<JsonNode> items = node.isArray() ? node.valueStream().toList() : List.of(node);
    Checks.require(
        items.stream().allMatch(item -> item.isNumber() || item.isNull()),
        key + " must be a list of numbers and nulls.");
    Checks.length(key, items.size(), controller.states(), "state");
    return items.stream()
        .mapToDouble(item -> item.isNull() ? Double.NaN : item.asDouble())
        .toArray();
  }
}
