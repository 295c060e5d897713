package org.satmpc.bound;

import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/**
 * How many paths to draw, and which order statistic is the margin.
 *
 * @param rank the margin is the rank-th largest value
 * @param byFace where the faces' risks differ, a plan for each, which takes the first of the paths
 */
public record SamplePlan(int paths, int rank, List<SamplePlan> byFace) {
  /** The expected number of paths beyond each margin: wanted, and the least that is of use. */
  private static final double WANTED_TAIL = 2000;

  private static final double LEAST_TAIL = 100;

  /** Work in multiply-adds: some seconds of it are wanted, and some minutes are the most. */
  private static final double WANTED_WORK = 1.5e10;

  private static final double MOST_WORK = 1e12;

  /** The most order statistics kept, at 4 bytes each. */
  private static final double MOST_KEPT = 2.5e7;

  /**
   * Plans a tube that holds with a confidence over all its steps and faces together.
   *
   * @throws NoSolutionException if that needs too many paths
   */
  public static SamplePlan of(ErrorSystem system, Promise promise, double confidence) {
    double risk = promise.faceViolation();
    double cells =
        (promise.steps() + Math.min(1.0, system.start().cols()))
            * Math.max(1, system.faces().rows());
    double workPerTail = workPerStep(system) * promise.steps() / risk;
    double tail =
        Math.max(
            LEAST_TAIL,
            Math.min(WANTED_TAIL, Math.min(WANTED_WORK / workPerTail, MOST_KEPT / cells)));
    double paths = Math.ceil(tail / risk);
    if (tail * workPerTail > MOST_WORK || tail * cells > MOST_KEPT || paths > Integer.MAX_VALUE) {
      throw new NoSolutionException(
          "A sampled tube is out of reach here: it needs "
              + Text.number(paths)
              + " paths of "
              + promise.steps()
              + " steps, for a risk of "
              + Text.number(risk)
              + (promise.isMixed() ? " on the strictest face.\n" : " on each face.\n")
              + (promise.isMixed()
                  ? "Lower tube.steps, raise that limit's violation, or choose"
                  : "Lower tube.steps, raise limits.violation, use limits.risk: each, or choose")
              + " tube.method: markov or gaussian.");
    }
    double doubt = (1 - confidence) / cells;
    double mostTail = Math.max(tail, Math.min(WANTED_TAIL, MOST_KEPT / cells));
    // The inverse is the least n with CDF(n) ≥ doubt, so CDF(n − 1) is below it.
    return forEachFace(
        promise,
        own -> {
          int count = (int) Math.min(paths, Math.ceil(mostTail / own));
          return new SamplePlan(
              count,
              BinomialDistribution.of(count, own).inverseCumulativeProbability(doubt),
              List.of());
        });
  }

  private static SamplePlan forEachFace(Promise promise, DoubleFunction<SamplePlan> forRisk) {
    SamplePlan strictest = forRisk.apply(promise.faceViolation());
    return new SamplePlan(
        strictest.paths,
        strictest.rank,
        IntStream.range(0, promise.own().length)
            .mapToObj(j -> forRisk.apply(promise.faceViolation(j)))
            .toList());
  }

  SamplePlan forFace(int face) {
    return byFace.isEmpty() ? this : byFace.get(face);
  }

  /** Plans a rough estimate with no confidence attached, for comparing designs. */
  public static SamplePlan pilot(ErrorSystem system, Promise promise) {
    double affordable =
        0.02 * WANTED_WORK * promise.faceViolation() / (workPerStep(system) * promise.steps());
    int tail = (int) Vec.clamp(affordable, 3, LEAST_TAIL);
    double least = promise.faceViolation();
    return forEachFace(
        promise,
        risk -> {
          int rank = (int) Math.min(LEAST_TAIL, tail * (risk / least));
          return new SamplePlan(
              (int) Math.min(Math.ceil(tail / least), Math.ceil(rank / risk)), rank, List.of());
        });
  }

  /** A random draw costs about as much as 40 multiply-adds. */
  private static double workPerStep(ErrorSystem system) {
    return system.size() * (2.0 * system.size() + system.guardCount() + system.faces().rows() + 40);
  }
}
