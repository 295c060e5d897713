package org.satmpc.bound;

import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/**
 * How many paths to draw, and which order statistic is the margin.
 *
 * @param rank the margin is the rank-th largest value
 */
public record SamplePlan(int paths, int rank) {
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
              + " on each face.\n"
              + "Lower tube.steps, raise limits.violation, use limits.risk: each, or choose"
              + " tube.method: markov or gaussian.");
    }
    double doubt = (1 - confidence) / cells;
    // The inverse is the least n with CDF(n) ≥ doubt, so CDF(n − 1) is below it.
    return new SamplePlan(
        (int) paths,
        BinomialDistribution.of((int) paths, risk).inverseCumulativeProbability(doubt));
  }

  /** Plans a rough estimate with no confidence attached, for comparing designs. */
  public static SamplePlan pilot(ErrorSystem system, Promise promise) {
    double affordable =
        0.02 * WANTED_WORK * promise.faceViolation() / (workPerStep(system) * promise.steps());
    int tail = (int) Vec.clamp(affordable, 3, LEAST_TAIL);
    return new SamplePlan((int) Math.ceil(tail / promise.faceViolation()), tail);
  }

  /** A random draw costs about as much as 40 multiply-adds. */
  private static double workPerStep(ErrorSystem system) {
    return system.size() * (2.0 * system.size() + system.guardCount() + system.faces().rows() + 40);
  }
}
