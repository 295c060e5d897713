package org.satmpc.pipe;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.error.NoSolutionException;
import org.satmpc.host.SafeController;
import org.satmpc.io.Json;
import org.satmpc.model.Progress;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.report.SummaryJson;
import org.satmpc.study.Study;
import org.satmpc.tube.Tube;

/** Answers the lines of {@code control}. A bad line changes nothing. */
public final class Protocol {

  /** Python writes a lost measurement as a bare NaN. */
  private final ObjectReader parser =
      Json.strict().reader().with(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS);

  private final ProblemSpec problem;
  private final Tube tube;
  private final SafeController safe;

  /** The problem's settings, with all that lines have changed. */
  private ControllerSettings settings;

  /** Starts with a controller of the problem. A new tuning is built on the tube that it runs on. */
  public Protocol(Controller controller, ProblemSpec problem, Tube tube) {
    this.problem = problem;
    this.tube = tube;
    safe = new SafeController(controller, problem.plant(), problem.limits());
    settings = problem.settings();
  }

  public static String error(String message) {
    return Json.object().put("error", message).toString();
  }

  public String answer(String line) {
    try {
      return answer(parser.readTree(line));
    } catch (JsonProcessingException wrong) {
      return error(
          "The line is not one valid JSON object, or repeats a key. Send, for example, {\"state\":"
              + " [1, 2]}.");
    } catch (InvalidProblemException | NoSolutionException wrong) {
      return error(String.valueOf(wrong.getMessage()));
    } catch (RuntimeException fault) {
      return error("The controller failed: " + fault);
    }
  }

  private String answer(JsonNode line) {
    Revision revision = new Revision(problem.plant(), settings);
    Request request = new Request(line, safe, problem, revision);
    if (revision.needsBuild()) {
      ProblemSpec revised = problem.withSettings(revision.settings());
      safe.handOver(Study.prepare(problem.controller(), revised, tube, Progress.NONE).get());
    }
    settings = revision.settings();
    SafeController.Step step = request.step();
    Controller controller = safe.controller();
    ObjectNode reply = Json.object();
    reply.set("input", Json.of(step.input()));
    reply.put("status", step.status().name()).put("guaranteed", step.guaranteed());
    step.reason().ifPresent(reason -> reply.put("reason", reason));
    if (problem.settings().adaptsMargins()) {
      reply.set("marginScale", Json.of(controller.marginScale()));
    }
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
