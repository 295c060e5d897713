package org.satmpc.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.bound.Normal;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;
import org.satmpc.log.Log;
import org.satmpc.model.Progress;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.text.Text;

/**
 * Variances by maximum likelihood from the first part of a log, with 95% intervals from the profile
 * of the likelihood, and tests on the rest.
 *
 * @param horizon the steps over which predictions are checked
 */
public record NoiseFit(
    Unknowns unknowns,
    double[] variances,
    double[] lower,
    double[] upper,
    int fittedSteps,
    int checkedSteps,
    int horizon,
    List<Diagnosis> diagnoses) {
  private static final double FITTED_SHARE = 0.7;
  private static final double MOST_WORK = 2e11;

  /** Each kind of test fails a right model this often. */
  private static final double LEVEL = 0.01;

  /** What the tests say, with the gravest first. */
  public enum Finding {
    MODEL_OFF,
    TOO_SHORT,
    NOISE_GREW,
    MARKOV,
    GAUSSIAN
  }

  public static NoiseFit of(ProblemSpec problem, Log log, Progress progress) {
    return of(problem, log, (int) (FITTED_SHARE * log.steps()), progress);
  }

  /**
   * Returns minus the logarithm of the likelihood of the first steps, at the likeliest variances.
   */
  public static double misfit(ProblemSpec problem, Log log, int steps) {
    return peak(new Unknowns(problem), log, steps).cost();
  }

  private static Function<double[], Innovations> filter(Unknowns unknowns, Log log, int steps) {
    return variances -> Innovations.of(unknowns.at(variances), unknowns.model(), log, steps);
  }

  private static Likelihood.Peak peak(Unknowns unknowns, Log log, int steps) {
    int count = unknowns.count();

    double[] guess = unknowns.guess();
    double stepWork = Math.pow(unknowns.at(guess).size(), 3) * count * count;
    Checks.require(
        steps * stepWork <= MOST_WORK,
        "The log has "
            + log.steps()
            + " steps; the limit for this model is "
            + (long) (MOST_WORK / stepWork / FITTED_SHARE)
            + ".");
    Function<double[], Innovations> filter = filter(unknowns, log, steps);
    double[] first = pooled(filter.apply(guess));
    Checks.require(
        first.length >= 5 * count + 10,
        "The log has "
            + Text.count(first.length, "usable reading")
            + " in the part that is fitted, too few for "
            + Text.count(count, "variance")
            + ". A reading is of no use just after an input that is not known.");
    double size = Vec.dot(first, first) / first.length;
    Checks.require(
        size > 1e-20 && size < 1e100,
        size > 1
            ? "The log's readings are out of all proportion to the model."
            : "The log follows the model exactly, so it shows no noise.");

    Likelihood likelihood = new Likelihood(filter);
    // The likelihood can have several peaks, so each part in turn starts as the large one.
    return starts(unknowns, guess, size).parallelStream()
        .map(start -> likelihood.climb(start, start, -1))
        .min(Comparator.comparingDouble(Likelihood.Peak::cost))
        .orElseThrow();
  }

  /** Fits the first steps of a log, and tests the rest. */
  public static NoiseFit of(ProblemSpec problem, Log log, int steps, Progress progress) {
    Unknowns unknowns = new Unknowns(problem);
    int count = unknowns.count();
    progress.report("Fitting the noise", 0);
    Likelihood.Peak peak = peak(unknowns, log, steps);
    Function<double[], Innovations> filter = filter(unknowns, log, steps);
    Likelihood likelihood = new Likelihood(filter);
    // Heavy tails make a variance harder to pin down than a Gaussian likelihood thinks.
    double level =
        Normal.quantile(0.025)
            * Math.sqrt(
                Math.max(1, (Diagnosis.kurtosis(pooled(filter.apply(peak.variances()))) - 1) / 2));
    progress.report("Finding the intervals", 0);
    List<Likelihood.End> ends =
        IntStream.range(0, 2 * count)
            .parallel()
            .mapToObj(i -> likelihood.end(peak, i % count, i >= count, level))
            .toList();
    List<Innovations> plausible =
        Stream.concat(Stream.of(peak.variances()), ends.stream().map(Likelihood.End::variances))
            .map(
                variances ->
                    Innovations.of(unknowns.at(variances), unknowns.model(), log, log.steps()))
            .toList();
    List<String> sensors = problem.readingNames();
    double[] upper = Vec.of(count, i -> ends.get(count + i).value());
    int horizon = problem.settings().horizon();
    List<Coverage> estimated =
        Coverage.of(unknowns.predictor(peak.variances()), log, steps, horizon);
    List<Coverage> careful =
        Coverage.of(unknowns.predictor(careful(peak.variances(), upper)), log, steps, horizon);
    return new NoiseFit(
        unknowns,
        peak.variances(),
        Vec.of(count, i -> ends.get(i).value()),
        upper,
        steps,
        log.steps() - steps,
        horizon,
        IntStream.range(0, sensors.size())
            .mapToObj(
                i ->
                    plausible.stream()
                        .map(
                            innovations ->
                                Diagnosis.of(
                                    sensors.get(i),
                                    innovations.settled(i),
                                    log.drives(),
                                    steps,
                                    estimated.get(i),
                                    careful.get(i)))
                        .reduce(Diagnosis::allowingFor)
                        .orElseThrow())
            .toList());
  }

  private static List<double[]> starts(Unknowns unknowns, double[] guess, double size) {
    return unknowns.blocks().stream()
        .map(
            block ->
                Vec.of(
                    guess.length,
                    i ->
                        size
                            * guess[i]
                            * (i >= block.first() && i < block.first() + block.places().length
                                ? 1
                                : 0.1)))
        .toList();
  }

  private static double[] pooled(Innovations innovations) {
    return IntStream.range(0, innovations.sensors())
        .mapToObj(innovations::settled)
        .flatMapToDouble(Arrays::stream)
        .filter(Double::isFinite)
        .toArray();
  }

  /** Returns the variances to use: the upper ends, where the log gives one. */
  public double[] careful() {
    return careful(variances, upper);
  }

  private static double[] careful(double[] variances, double[] upper) {
    return Vec.of(upper.length, i -> Double.isFinite(upper[i]) ? upper[i] : variances[i]);
  }

  /** Returns the sensors that fail a test. */
  public List<Diagnosis> failing(ToDoubleFunction<Diagnosis> test) {
    return diagnoses.stream()
        .filter(diagnosis -> test.applyAsDouble(diagnosis) < LEVEL / diagnoses.size())
        .toList();
  }

  public Finding finding() {
    if (!failing(Diagnosis::white).isEmpty() || !failing(Diagnosis::inputFree).isEmpty()) {
      return Finding.MODEL_OFF;
    }
    if (diagnoses.stream().anyMatch(diagnosis -> diagnosis.samples() < Diagnosis.FEWEST)) {
      return Finding.TOO_SHORT;
    }
    if (!failing(Diagnosis::steady).isEmpty()) {
      return Finding.NOISE_GREW;
    }
    if (!failing(sensor -> sensor.careful().chance()).isEmpty()) {
      return Finding.MODEL_OFF;
    }
    return failing(Diagnosis::gaussian).isEmpty()
            && failing(sensor -> sensor.estimated().chance()).isEmpty()
        ? Finding.GAUSSIAN
        : Finding.MARKOV;
  }
}
