package org.satmpc.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.satmpc.actuator.Actuator;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.io.Json;
import org.satmpc.linalg.Vec;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.Problem;
import org.satmpc.report.SummaryJson;

/** Answers the lines of {@code control}. A bad line changes nothing. */
final class Protocol {

  /** Python writes a lost measurement as a bare NaN. */
  private final ObjectReader parser =
      Json.strict().reader().with(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS);

  private final Controller controller;
  private final Problem problem;
  private final Actuator actuator;

  Protocol(Controller controller, Problem problem) {
    this.problem = problem;
    actuator = new Actuator(problem.limits(), problem.plant().operatingInput());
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
    double[] input = new double[controller.inputs()];
    Request checked = new Request(request, controller, problem);
    Status status = checked.step(input);
    checked.applied().ifPresent(actuator::override);
    // A plugin may break the contract, and the host must still get an input that it can apply.
    double[] saturated = input.clone();
    actuator.apply(saturated, new double[input.length]);
    boolean usable = Vec.isFinite(input);
    ObjectNode reply = Json.object();
    reply.set("input", Json.of(saturated));
    reply
        .put("status", (usable ? status : Status.RECOVERING).name())
        .put("guaranteed", usable && controller.guaranteed());
    reply.set("nominalState", Json.of(controller.nominalState()));
    reply.set("nominalInput", Json.of(controller.nominalInput()));
    reply.set("estimate", Json.of(controller.estimate()));
    reply.set("disturbanceEstimate", Json.of(controller.disturbanceEstimate()));
    controller.target().ifPresent(target -> reply.set("target", SummaryJson.target(target)));
    if (controller instanceof StochasticMpc mpc) {
      reply.put("tubeSteps", mpc.tubeSteps()).put("tubeExits", mpc.tubeExits());
    }
    return reply.toString();
  }
}
