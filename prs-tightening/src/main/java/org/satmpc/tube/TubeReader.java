package org.satmpc.tube;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.Rates;
import org.satmpc.bound.Schedule;
import org.satmpc.chain.Chain;
import org.satmpc.check.Checks;
import org.satmpc.design.Design;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Risk;
import org.satmpc.text.Text;

/** Rebuilds a tube from the tree of its file, and proves again what can be proven. */
final class TubeReader {
  /** How far a stored value may lie from what this machine computes. */
  private static final double ROUNDING = 1e-7;

  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private static final int MOST_CHAINS = 16;

  private TubeReader() {}

  static Tube tube(JsonNode root) {
    double format = root.path("format").asDouble();
    Checks.require(format == 1 || format == TubeFile.FORMAT, "its format number is unknown.");
    TubeDesign stated =
        TubeDesign.of(plant(root.path("plant")), noise(root.path("noise")), limits(root))
            .method(choice(root.path("method"), TubeMethod.values()))
            .headroom(vector(root.path("headroom"), Double.NaN))
            .gain(matrix(root.path("gain")))
            .shape(matrix(root.path("shape")));
    stated = root.path("steps").isNull() ? stated : stated.steps(root.path("steps").asInt());
    stated =
        root.has("confidence") ? stated.confidence(root.path("confidence").asDouble()) : stated;
    TubeProblem problem = stated.problem();
    Design design =
        new Design(Mat.of(matrix(root.path("gain"))), Mat.of(matrix(root.path("shape"))));
    double[] multiplier = vector(root.path("multiplier"), Double.NaN);
    Checks.require(
        multiplier.length == 0 || multiplier.length == design.gain().rows(),
        "its multiplier has the wrong length.");
    Prover prover = new Prover(problem, new MovingPart(problem), design, multiplier);
    List<Schedule> margins =
        root.path("faces")
            .valueStream()
            .map(face -> schedule(face, "margins", "ultimateMargin"))
            .toList();
    Checks.require(margins.size() == problem.sides().size(), "its faces do not match its limits.");
    Schedule radii =
        problem.method().markovBound().isPresent()
            ? schedule(root, "radius", "ultimateRadius")
            : null;
    Proof proof =
        new Proof(
            certificate(root, prover.certificate()),
            margins,
            radii,
            chains(root.path("chains")),
            root.path("limitChains").valueStream().map(TubeReader::chains).toList(),
            (int) format);
    Tube tube = new Tube(problem, design, proof);
    if (problem.method() == TubeMethod.SAMPLED) {
      Checks.require(tube.steps().isPresent(), "a sampled tube must state its steps.");
    } else {
      requireCover(tube, new Tube(problem, design, prover.recheck(proof, ROUNDING)));
    }
    Checks.require(Fit.fits(tube), "its margins do not fit its limits.");
    return tube;
  }

  /** Keeps the stored rates, so that the tube round-trips exactly, once they are confirmed. */
  private static Certificate certificate(JsonNode root, Certificate fresh) {
    Rates rates = fresh.rates();
    return new Certificate(
        new Rates(
            confirmed(root, "lambda", rates.lambda()),
            confirmed(root, "lambdaLinear", rates.linear()),
            confirmed(root, "linearRadius", rates.linearRadius()),
            confirmed(root, "noiseTrace", rates.noiseTrace())),
        fresh.system(),
        fresh.multiplier());
  }

  private static List<Chain> chains(JsonNode list) {
    Checks.require(
        list.size() <= MOST_CHAINS, "it has more than " + MOST_CHAINS + " chains for one set.");
    return list.valueStream()
        .map(
            node ->
                new Chain(
                    number(node.path("radius"), Double.NaN),
                    vector(node.path("shares"), Double.NaN),
                    vector(node.path("shifts"), Double.NaN),
                    node.path("repeated").asInt(-1),
                    number(node.path("padding"), Double.NaN)))
        .toList();
  }

  private static double confirmed(JsonNode root, String key, double fresh) {
    double stored = number(root.path(key), INFINITY);
    Checks.require(
        stored == fresh || Math.abs(stored / fresh - 1) <= ROUNDING,
        key
            + " is "
            + Text.number(stored)
            + ", but its gain and shape give "
            + Text.number(fresh)
            + ".");
    return stored;
  }

  private static void requireCover(Tube stored, Tube fresh) {
    for (int j = 0; j < fresh.faces().size(); j++) {
      Face face = stored.faces().get(j);
      Checks.require(
          covers(face.schedule(), fresh.faces().get(j).schedule()),
          "the margins of " + face.name() + " are smaller than its method proves.");
    }
    Checks.require(
        !stored.isEllipsoidal() || covers(stored.radii(), fresh.radii()),
        "its radii are smaller than its method proves.");
  }

  private static boolean covers(Schedule stored, Schedule fresh) {
    return IntStream.rangeClosed(0, Math.max(stored.listed().length, fresh.listed().length))
        .allMatch(k -> stored.at(k) >= fresh.at(k) * (1 - ROUNDING));
  }

  private static Schedule schedule(JsonNode node, String list, String ultimate) {
    Schedule schedule =
        new Schedule(vector(node.path(list), INFINITY), number(node.path(ultimate), INFINITY));
    Checks.require(
        schedule.at(0) == 0
            && IntStream.range(0, schedule.listed().length)
                .allMatch(k -> schedule.at(k) <= schedule.at(k + 1)),
        "its " + list + " must start at 0 and never fall.");
    return schedule;
  }

  private static Plant plant(JsonNode node) {
    return Plant.discrete(
            matrix(node.path("A")), matrix(node.path("B")), vector(node.path("offset"), Double.NaN))
        .withStateNames(node.path("states").valueStream().map(JsonNode::asText).toList())
        .withInputNames(node.path("inputs").valueStream().map(JsonNode::asText).toList());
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
    for (JsonNode entry : node.path("linear")) {
      limits =
          limits.withLinear(
              entry.path("name").asText(),
              vector(entry.path("row"), Double.NaN),
              number(entry.path("min"), -INFINITY),
              number(entry.path("max"), INFINITY));
    }
    return limits;
  }

  private static <E extends Enum<E>> E choice(JsonNode node, E[] choices) {
    return Arrays.stream(choices)
        .filter(choice -> Text.word(choice).equals(node.asText()))
        .findFirst()
        .orElseThrow(() -> new InvalidProblemException("the choice " + node + " is unknown."));
  }

  private static double number(JsonNode node, double ifNull) {
    return node.isNumber() ? node.asDouble() : node.isNull() ? ifNull : Double.NaN;
  }

  private static double[] vector(JsonNode node, double ifNull) {
    return node.valueStream().mapToDouble(item -> number(item, ifNull)).toArray();
  }

  private static double[][] matrix(JsonNode node) {
    return node.valueStream().map(row -> vector(row, Double.NaN)).toArray(double[][]::new);
  }
}
