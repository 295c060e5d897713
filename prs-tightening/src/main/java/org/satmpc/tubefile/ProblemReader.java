package org.satmpc.tubefile;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import org.satmpc.design.TubeRequest;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Risk;
import org.satmpc.model.Sensors;
import org.satmpc.model.Tap;
import org.satmpc.proof.Method;
import org.satmpc.text.Text;

/** Reads the problem from the tree of a tube file. */
final class ProblemReader {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private ProblemReader() {}

  static TubeRequest read(JsonNode root) {
    Plant plant = plant(root.path("plant"));
    for (JsonNode model : root.path("models")) {
      plant = plant.withAlternative(model.path("name").asText(), plant(model));
    }
    JsonNode loads = root.path("unmeasured");
    if (!loads.isMissingNode()) {
      plant =
          plant.withUnmeasured(
              Disturbances.of(
                      matrix(loads.path("B")), matrix(loads.path("C")), matrix(loads.path("drift")))
                  .withNames(names(loads.path("names"))));
    }
    TubeRequest design =
        TubeRequest.of(plant, noise(root.path("noise")), limits(root))
            .method(choice(root.path("method"), Method.values()));
    JsonNode sensors = root.path("sensors");
    return sensors.isMissingNode()
        ? design
        : design.sensors(Sensors.of(noise(sensors)).on(names(sensors.path("outputs"))));
  }

  private static List<String> names(JsonNode node) {
    return node.valueStream().map(JsonNode::asText).toList();
  }

  private static Plant plant(JsonNode node) {
    double[] offset = vector(node.path("offset"), Double.NaN);
    Plant plant =
        Plant.discrete(matrix(node.path("A")), matrix(node.path("B")), offset)
            .withStateNames(names(node.path("states")))
            .withInputNames(names(node.path("inputs")));
    if (node.has("C")) {
      plant =
          plant
              .withOutputs(matrix(node.path("C")), matrix(node.path("D")))
              .withOutputNames(names(node.path("outputs")));
    }
    if (node.has("measured")) {
      List<String> names = names(node.path("measured"));
      plant =
          plant
              .withMeasured(
                  names,
                  new double[plant.states()][names.size()],
                  new double[plant.outputs()][names.size()])
              .withOperatingDisturbance(vector(node.path("operatingDisturbance"), Double.NaN));
    }
    if (node.has("taps")) {
      plant =
          plant.withTaps(
              node.path("taps")
                  .valueStream()
                  .map(
                      tap ->
                          new Tap(
                              tap.path("signal").asInt(-1),
                              tap.path("lag").asInt(-1),
                              vector(tap.path("B"), Double.NaN),
                              vector(tap.path("D"), Double.NaN)))
                  .toList());
    }
    if (node.has("operatingState")) {
      plant =
          plant.around(
              vector(node.path("operatingState"), Double.NaN),
              vector(node.path("operatingInput"), Double.NaN));
    }
    // The stored offsets are absolute already.
    return plant.withOffsets(
        offset,
        node.has("C") ? vector(node.path("outputOffset"), Double.NaN) : plant.outputOffset());
  }

  private static Noise noise(JsonNode node) {
    Noise gaussian = Noise.withCovariance(matrix(node.path("covariance")));
    return switch (choice(node.path("distribution"), Noise.Law.values())) {
      case GAUSSIAN -> gaussian;
      case STUDENT_T -> gaussian.studentT(node.path("dof").asDouble());
      case LAPLACE -> gaussian.laplace();
      case UNIFORM -> gaussian.uniform();
      case IMPULSE -> gaussian.impulse(node.path("rate").asDouble());
      case RECORDED -> gaussian.recorded(matrix(node.path("samples")), node.path("block").asInt());
      case CUSTOM ->
          gaussian.drawnFrom(
              random -> {
                throw new InvalidProblemException(
                    "A tube file does not hold a custom noise source. Draw from the source"
                        + " itself.");
              });
    };
  }

  private static Limits limits(JsonNode root) {
    JsonNode node = root.path("limits");
    Limits limits =
        Limits.of(
                vector(node.at("/input/min"), -INFINITY),
                vector(node.at("/input/max"), INFINITY),
                root.path("violation").asDouble())
            .withRisk(choice(root.path("risk"), Risk.values()))
            .withStateBox(
                vector(node.at("/state/min"), -INFINITY), vector(node.at("/state/max"), INFINITY));
    limits =
        limits.withOutputBox(
            vector(node.at("/output/min"), -INFINITY), vector(node.at("/output/max"), INFINITY));
    limits =
        node.path("input").has("rate")
            ? limits.withInputRate(vector(node.at("/input/rate"), INFINITY))
            : limits;
    for (JsonNode entry : node.at("/input/shared")) {
      limits =
          limits.withSharedInputs(
              entry.path("name").asText(),
              vector(entry.path("row"), Double.NaN),
              number(entry.path("min"), -INFINITY),
              number(entry.path("max"), INFINITY));
    }
    double[][] values = matrix(node.at("/input/values"));
    for (int i = 0; i < values.length; i++) {
      limits = values[i].length == 0 ? limits : limits.withInputValues(i, values[i]);
    }
    for (JsonNode entry : node.path("linear")) {
      limits =
          limits.withLinear(
              entry.path("name").asText(),
              vector(entry.path("row"), Double.NaN),
              number(entry.path("min"), -INFINITY),
              number(entry.path("max"), INFINITY),
              number(entry.path("violation"), Double.NaN));
    }
    return limits
        .withStateViolation(vector(node.at("/state/violation"), Double.NaN))
        .withOutputViolation(vector(node.at("/output/violation"), Double.NaN));
  }

  private static <E extends Enum<E>> E choice(JsonNode node, E[] choices) {
    return Arrays.stream(choices)
        .filter(choice -> Text.word(choice).equals(node.asText()))
        .findFirst()
        .orElseThrow(() -> new InvalidProblemException("the choice " + node + " is unknown."));
  }

  static double number(JsonNode node, double ifNull) {
    return node.isNumber() ? node.asDouble() : node.isNull() ? ifNull : Double.NaN;
  }

  static double[] vector(JsonNode node, double ifNull) {
    return node.valueStream().mapToDouble(item -> number(item, ifNull)).toArray();
  }

  static double[][] matrix(JsonNode node) {
    return node.valueStream().map(row -> vector(row, Double.NaN)).toArray(double[][]::new);
  }
}
