package org.satmpc.tubefile;

import static org.satmpc.tubefile.ProblemReader.matrix;
import static org.satmpc.tubefile.ProblemReader.number;
import static org.satmpc.tubefile.ProblemReader.vector;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.Rates;
import org.satmpc.bound.Schedule;
import org.satmpc.chain.Chain;
import org.satmpc.check.Checks;
import org.satmpc.design.TubeRequest;
import org.satmpc.filter.ErrorModel;
import org.satmpc.filter.Observed;
import org.satmpc.filter.SteadyFilter;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.proof.ClosedLoop;
import org.satmpc.proof.Design;
import org.satmpc.proof.FaceMargins;
import org.satmpc.proof.Fit;
import org.satmpc.proof.Given;
import org.satmpc.proof.Method;
import org.satmpc.proof.Proof;
import org.satmpc.proof.ProvenTube;
import org.satmpc.proof.Prover;
import org.satmpc.proof.StepsReason;
import org.satmpc.proof.TubeProblem;
import org.satmpc.text.Text;

/** Rebuilds a tube from the tree of its file, and proves again what can be proven. */
public final class TubeReader {
  /** How far a stored value may lie from what this machine computes. */
  private static final double ROUNDING = 1e-7;

  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private static final int MOST_CHAINS = 16;

  private TubeReader() {}

  public static ProvenTube tube(JsonNode root) {
    double format = root.path("format").asDouble();
    Checks.require(
        format == 1 || format == 2 || format == Proof.NEWEST_FORMAT,
        "its format number is unknown.");
    TubeRequest stated =
        ProblemReader.read(root)
            .headroom(vector(root.path("headroom"), Double.NaN))
            .gain(matrix(root.path("gain")))
            .shape(matrix(root.path("shape")));
    stated =
        root.has("rateHeadroom")
            ? stated.rateHeadroom(vector(root.path("rateHeadroom"), Double.NaN))
            : stated;
    stated = root.path("steps").isNull() ? stated : stated.steps(root.path("steps").asInt());
    stated =
        root.has("confidence") ? stated.confidence(root.path("confidence").asDouble()) : stated;
    TubeProblem problem = stated.problem();
    ClosedLoop loop =
        new ClosedLoop(
            problem,
            new ErrorModel(
                problem.model(), observed -> storedFilter(root.path("filter"), observed)));
    stated.requireSuitedMethod(loop.model());

    Design design =
        new Design(
            Objects.requireNonNull(stated.feedback().gain()),
            Objects.requireNonNull(stated.feedback().shape()));
    double[] multiplier = vector(root.path("multiplier"), Double.NaN);
    Checks.require(
        multiplier.length == 0 || multiplier.length == problem.room().length,
        "its multiplier has the wrong length.");
    Prover prover = new Prover(problem, loop, design, multiplier);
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
    Given given = format > 2 ? given(root) : Given.ALL;
    ProvenTube tube = new ProvenTube(problem, given, loop, design, proof);
    if (problem.method() == Method.SAMPLED) {
      Checks.require(tube.steps().isPresent(), "a sampled tube must state its steps.");
    } else {
      requireCover(
          tube, new ProvenTube(problem, given, loop, design, prover.recheck(proof, ROUNDING)));
    }
    Checks.require(Fit.fits(tube), "its margins do not fit its limits.");
    return tube;
  }

  private static Given given(JsonNode root) {
    StepsReason reason =
        Arrays.stream(StepsReason.values())
            .filter(known -> Text.word(known).equals(root.path("stepsReason").asText()))
            .findFirst()
            .orElse(null);
    Checks.require(
        !root.has("stepsReason") || (reason != null && !root.path("steps").isNull()),
        "its stepsReason is unknown, or comes with no steps.");
    return new Given(flag(root, "headroomGiven"), flag(root, "rateHeadroomGiven"), reason);
  }

  private static boolean flag(JsonNode root, String key) {
    Checks.require(root.path(key).isBoolean(), "its " + key + " must be true or false.");
    return root.path(key).booleanValue();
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

  /** The controller runs the filter that the problem gives, so the stored one must be that. */
  private static SteadyFilter storedFilter(JsonNode node, Observed observed) {
    Mat gain = Checks.matrix("its filter's gain", matrix(node.path("gain")));
    Checks.size("its filter's gain", gain, observed.size(), observed.sensors());
    SteadyFilter filter = SteadyFilter.withGain(observed, gain);
    Checks.require(
        filter.misses(gain) <= ROUNDING, "its filter is not the one that its model gives.");
    return withStoredStart(node, filter);
  }

  /**
   * Chains replay only under the Σ₀ that they were found for. This picks it from two valid ones.
   */
  private static SteadyFilter withStoredStart(JsonNode node, SteadyFilter filter) {
    Mat stored =
        Checks.matrix("its filter's startCovariance", matrix(node.path("startCovariance")));
    Checks.size(
        "its filter's startCovariance", stored, filter.start().rows(), filter.start().cols());
    ToDoubleFunction<SteadyFilter> distance =
        other ->
            stored.minus(other.start()).scaleBoth(Vec.reciprocal(filter.tuned().unit())).maxAbs();
    SteadyFilter summed = filter.withSummedStart();
    return distance.applyAsDouble(summed) < distance.applyAsDouble(filter) ? summed : filter;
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

  private static void requireCover(ProvenTube stored, ProvenTube fresh) {
    for (int j = 0; j < fresh.faces().size(); j++) {
      FaceMargins face = stored.faces().get(j);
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
        schedule.at(0) >= 0
            && IntStream.range(0, schedule.listed().length)
                .allMatch(k -> schedule.at(k) <= schedule.at(k + 1)),
        "its " + list + " must not be negative or fall.");
    return schedule;
  }
}
