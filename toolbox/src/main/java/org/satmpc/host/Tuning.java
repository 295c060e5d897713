package org.satmpc.host;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.io.Json;
import org.satmpc.model.Plant;
import org.satmpc.qp.QpSolverProvider;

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
    root.set("price", Json.of(settings.price()));
    root.set("zoneMin", Json.of(settings.zoneMin()));
    root.set("zoneMax", Json.of(settings.zoneMax()));
    settings.iterationBudget().ifPresent(iterations -> root.put("maxIterations", iterations));
    settings.timeBudget().ifPresent(time -> root.put("maxNanos", time.toNanos()));
    return Json.print(root);
  }

  static ControllerSettings settings(JsonNode root, Plant plant) {
    ControllerSettings settings =
        ControllerSettings.defaults(plant)
            .withHorizon(root.path("horizon").asInt())
            .withAdaptiveMargins(root.path("adapt").asBoolean())
            .withSolver(QpSolverProvider.named(root.path("solver").asText()))
            .withQ(matrix(root.path("Q")))
            .withR(matrix(root.path("R")))
            .withMove(matrix(root.path("move")))
            .withSetpoint(vector(root.path("setpoint")))
            .withInputSetpoint(vector(root.path("inputSetpoint")))
            .withPrice(vector(root.path("price")))
            .withZone(
                vector(root.path("zoneMin"), Double.NEGATIVE_INFINITY),
                vector(root.path("zoneMax"), Double.POSITIVE_INFINITY));
    settings =
        root.has("maxIterations")
            ? settings.withIterationBudget(root.path("maxIterations").asInt())
            : settings;
    return root.has("maxNanos")
        ? settings.withTimeBudget(Duration.ofNanos(root.path("maxNanos").asLong()))
        : settings;
  }

  static ControllerProvider provider(JsonNode root) {
    return ControllerProvider.named(root.path("type").asText());
  }

  private static double[] vector(JsonNode node) {
    return vector(node, Double.NaN);
  }

  private static double[] vector(JsonNode node, double ifNull) {
    return node.valueStream().mapToDouble(item -> item.asDouble(ifNull)).toArray();
  }

  private static double[][] matrix(JsonNode node) {
    return node.valueStream().map(Tuning::vector).toArray(double[][]::new);
  }
}
