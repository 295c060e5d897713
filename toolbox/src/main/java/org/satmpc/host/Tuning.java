package org.satmpc.host;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.function.Supplier;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.io.Json;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.tube.Tube;

/** A controller's name and settings as JSON, which an exported unit keeps beside its tube. */
final class Tuning {
  private Tuning() {}

  static String write(String controller, ControllerSettings settings) {
    ObjectNode root =
        Json.object()
            .put("type", controller)
            .put("horizon", settings.horizon())
            .put("adapt", settings.adaptsMargins())
            .put("solver", settings.solver().name());
    root.set("Q", Json.of(settings.q()));
    root.set("R", Json.of(settings.r()));
    root.set("move", Json.of(settings.move()));
    root.set("setpoint", Json.of(settings.setpoint()));
    root.set("inputSetpoint", Json.of(settings.inputSetpoint()));
    settings.iterationBudget().ifPresent(iterations -> root.put("maxIterations", iterations));
    settings.timeBudget().ifPresent(time -> root.put("maxNanos", time.toNanos()));
    return Json.print(root);
  }

  static Supplier<Controller> prepare(JsonNode root, Tube tube) {
    ControllerSettings settings =
        ControllerSettings.defaults(tube.plant())
            .withHorizon(root.path("horizon").asInt())
            .withAdaptiveMargins(adapts(root))
            .withSolver(QpSolverProvider.named(root.path("solver").asText()))
            .withQ(matrix(root.path("Q")))
            .withR(matrix(root.path("R")))
            .withMove(matrix(root.path("move")))
            .withSetpoint(vector(root.path("setpoint")))
            .withInputSetpoint(vector(root.path("inputSetpoint")));
    settings =
        root.has("maxIterations")
            ? settings.withIterationBudget(root.path("maxIterations").asInt())
            : settings;
    settings =
        root.has("maxNanos")
            ? settings.withTimeBudget(Duration.ofNanos(root.path("maxNanos").asLong()))
            : settings;
    return ControllerProvider.named(root.path("type").asText()).prepare(tube, settings);
  }

  static boolean adapts(JsonNode root) {
    return root.path("adapt").asBoolean();
  }

  private static double[] vector(JsonNode node) {
    return node.valueStream().mapToDouble(item -> item.asDouble(Double.NaN)).toArray();
  }

  private static double[][] matrix(JsonNode node) {
    return node.valueStream().map(Tuning::vector).toArray(double[][]::new);
  }
}
