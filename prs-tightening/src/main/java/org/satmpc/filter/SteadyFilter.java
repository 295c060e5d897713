package org.satmpc.filter;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Riccati;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.linalg.Whitening;

/**
 * The steady Kalman filter in current form, in the user's units. Tube files store it, and loading
 * computes it again, so a change here needs a new format.
 *
 * @param tuned the model with its covariances raised to floors where they are singular
 * @param gain L
 * @param covariance Σ, that of the error after a measurement
 * @param innovation the covariance of an innovation
 * @param handOver a time-varying filter hands over to this one once its covariance is within this
 * @param start Σ₀, which covers the error at every step from a hand-over on
 * @param settlingSteps how long it takes to forget all but {@link #FORGOTTEN} of Σ₀
 */
public record SteadyFilter(
    Observed tuned,
    Mat gain,
    Mat covariance,
    Mat innovation,
    Mat handOver,
    Mat start,
    int settlingSteps) {
  public static final double FORGOTTEN = 2e-3;

  /** The hand-over comes at this multiple of Σ, plus a floor of about this share of what shows. */
  private static final double SLACK = 1.03;

  private static final double FLOOR = 0.008;

  /**
   * A filter that needs more steps than this to settle is tried with this share as its sensors'
   * least noise.
   */
  private static final int SLOW = 128;

  private static final double LEAST_SENSOR_NOISE = 1e-3;

  private static final int MOST_YIELDINGS = 6;
  private static final int MOST_COVERED = 2048;
  private static final int MOST_DOUBLINGS = 40;
  private static final int MOST_SETTLING = 1 << 24;

  /**
   * Designs the filter.
   *
   * @throws NoSolutionException if the model is not detectable
   */
  public static SteadyFilter of(Observed given) {
    given.requireDetectable();
    SteadyFilter trusting = design(given, 0);
    if (trusting.settlingSteps <= SLOW) {
      return trusting;
    }
    // A filter that trusts an exact sensor inverts the plant. It hardly ever forgets if that has a
    // zero near
    // the unit circle, as a sampled double integrator does.
    SteadyFilter wary = design(given, LEAST_SENSOR_NOISE);
    return 4 * wary.settlingSteps <= trusting.settlingSteps ? wary : trusting;
  }

  /**
   * Returns ever slower filters, each designed as if the sensors were twice as noisy as for the one
   * before. Their covariances still cover the true ones.
   */
  public static Stream<SteadyFilter> yielding(Observed given) {
    return IntStream.rangeClosed(0, MOST_YIELDINGS)
        .mapToObj(
            doublings ->
                of(given.withNoises(given.noise(), given.sensorNoise().times(1 << doublings))));
  }

  /** Returns the filter of a stored tube, which may trust its sensors as declared, or yield. */
  public static SteadyFilter withGain(Observed given, Mat gain) {
    SteadyFilter usual = of(given);
    if (usual.misses(gain) <= 1e-9) {
      return usual;
    }
    SteadyFilter trusting = design(given, 0);
    SteadyFilter nearer = trusting.misses(gain) < usual.misses(gain) ? trusting : usual;
    return Stream.concat(Stream.of(nearer), yielding(given).skip(1))
        .filter(filter -> filter.misses(gain) <= 1e-6)
        .findFirst()
        .orElse(nearer);
  }

  /** Returns how far another gain of the same size is from this one, relative to that. */
  public double misses(Mat other) {
    double[] perUnit = Vec.reciprocal(tuned.unit());
    return other.minus(gain).scaleRows(perUnit).scaleCols(tuned.readingUnit()).maxAbs()
        / (Double.MIN_NORMAL + other.scaleRows(perUnit).scaleCols(tuned.readingUnit()).maxAbs());
  }

  /**
   * Designs for sensors whose variance is at least a share of what the plant's noise does to them.
   */
  private static SteadyFilter design(Observed given, double leastShare) {
    double[] unit = given.unit();
    double[] readingUnit = given.readingUnit();
    Mat a = given.scaledA();
    Mat c = given.scaledC();
    Mat declared = given.noise().scaleBoth(Vec.reciprocal(unit));
    double[] byPlant = c.variances(Lyapunov.partial(a.times(0.5), declared, a.rows()));
    Mat own = definite(given.sensorNoise().scaleBoth(Vec.reciprocal(readingUnit)), byPlant);
    Mat v =
        own.plus(
            Mat.diagonal(
                Vec.of(byPlant.length, i -> Math.max(0, leastShare * byPlant[i] - own.get(i, i)))));
    // A mode that does not decay, and that no noise drives, would get no gain.
    Mat driven =
        declared.plusIdentity(
            1e-6
                * Math.max(
                    declared.maxAbs(), Arrays.stream(v.diagonalEntries()).min().orElseThrow()));
    Optional<Riccati> plain = Riccati.solve(a.t(), c.t(), declared, v);
    Mat w = plain.isPresent() ? declared : driven;
    Mat prior =
        plain
            .or(() -> Riccati.solve(a.t(), c.t(), driven, v))
            .orElseThrow(
                () ->
                    new NoSolutionException(
                        "No stable filter was found: the model is barely detectable. Check plant.C,"
                            + " the sensors and the disturbances."))
            .cost();
    Mat innovation = c.t().around(prior).plus(v);
    Mat gain = innovation.solve(c.times(prior)).t();
    Mat kept = Mat.identity(a.rows()).minus(gain.times(c));
    Mat step = kept.times(a);
    // Σ is the covariance under this L, whatever the Riccati solver's rounding.
    Mat sigma = Lyapunov.solve(step, kept.t().around(w).plus(gain.t().around(v))).orElseThrow();
    Mat handOver = handOver(sigma, floor(a, c, sigma, innovation), given.plantStates());
    Mat start = sigma.plus(everAfter(handOver.minus(sigma), step));
    Observed tuned = given.withNoises(w.scaleBoth(unit), v.scaleBoth(readingUnit));
    return new SteadyFilter(
        tuned,
        gain.scaleRows(unit).scaleCols(Vec.reciprocal(readingUnit)),
        sigma.scaleBoth(unit),
        innovation.scaleBoth(readingUnit),
        handOver.scaleBoth(unit),
        start.scaleBoth(unit),
        settlingSteps(start, step));
  }

  /**
   * Returns this filter with Σ₀ = Σ + Σₖ FᵏΔFᵏᵀ, for the hand-over's excess Δ. That is valid too,
   * but far larger. Tubes of format 2 were proven with it if their filter is slow.
   */
  public SteadyFilter withSummedStart() {
    double[] unit = tuned.unit();
    double[] inverse = Vec.reciprocal(unit);
    Mat step =
        tuned.a().minus(gain.times(tuned.c()).times(tuned.a())).scaleRows(inverse).scaleCols(unit);
    Mat sum = Lyapunov.solve(step, handOver.minus(covariance).scaleBoth(inverse)).orElseThrow();
    return new SteadyFilter(
        tuned,
        gain,
        covariance,
        innovation,
        handOver,
        covariance.plus(sum.scaleBoth(unit)),
        settlingSteps);
  }

  /** Gives exact sensors a noise that is negligible beside what the plant's noise does to them. */
  private static Mat definite(Mat v, double[] byPlant) {
    boolean singular = Spectrum.ofCorrelation(v).min() < 1e-9;
    return singular
        ? v.plus(Mat.diagonal(Vec.of(v.rows(), i -> 1e-9 * (v.get(i, i) + byPlant[i]) + 1e-22)))
        : v;
  }

  /**
   * A state that is known exactly in the end gets the variance at which it would just show in the
   * innovations.
   */
  private static Mat floor(Mat a, Mat c, Mat sigma, Mat innovation) {
    int n = a.rows();
    double[] shown = new double[n];
    Mat seen = innovation.cholesky().orElseThrow().t().inverse().times(c);
    for (int k = 0; k < n; k++) {
      double[] norms = seen.t().rowNorms();
      Arrays.setAll(shown, i -> Math.max(shown[i], norms[i] * norms[i]));
      seen = seen.times(a);
    }
    return Mat.diagonal(
        Vec.of(
            n,
            i ->
                FLOOR
                    / n
                    * Math.max(
                        sigma.get(i, i),
                        Math.min(1 / shown[i], 1e-6 * Math.min(1, 1e3 * innovation.maxAbs()))
                            * (sigma.get(i, i) * shown[i] > 1e-6 ? 0 : 1))));
  }

  /** Also covers a declared state: one as well known as Σ says, with no disturbance at all. */
  private static Mat handOver(Mat sigma, Mat floor, int plantStates) {
    int q = sigma.rows() - plantStates;
    Mat declared = Mat.blockDiagonal(sigma.block(0, 0, plantStates, plantStates), Mat.zeros(q, q));
    return covering(sigma.times(SLACK).plus(floor), declared);
  }

  /**
   * Covers FᵏΔFᵏᵀ for all k. An error within Σ + Δ need not stay there under the steady gain, and a
   * tube may be anchored at any later step.
   */
  private static Mat everAfter(Mat excess, Mat step) {
    Mat cover = excess;
    Mat later = excess;
    for (int k = 0; k < MOST_COVERED; k++) {
      later = step.t().around(later);
      if (ratio(later, excess) <= 1) {
        return cover;
      }
      cover = covering(cover, later);
    }
    // If C covers the first N steps and FᴺCFᴺᵀ ⪯ C, it covers all. Else covering both covers 2N.
    Mat power = step;
    for (int steps = 1; steps < MOST_COVERED; steps *= 2) {
      power = power.times(power);
    }
    for (int doubling = 0; doubling < MOST_DOUBLINGS; doubling++) {
      later = power.t().around(cover);
      if (ratio(later, cover) <= 1) {
        return cover;
      }
      cover = covering(cover, later);
      power = power.times(power);
    }
    return Lyapunov.solve(step, excess).orElseThrow();
  }

  /** Adds to a definite matrix the positive part of what another has beyond it. */
  private static Mat covering(Mat base, Mat other) {
    double[] units = Spectrum.units(base);
    Mat beyond =
        Spectrum.of(other.minus(base).scaleBoth(Vec.reciprocal(units))).map(x -> Math.max(0, x));
    return base.plus(beyond.scaleBoth(units)).symmetrised();
  }

  /** Returns the least ρ with a matrix ⪯ ρ·base. */
  private static double ratio(Mat matrix, Mat base) {
    return Spectrum.of(Whitening.of(base).orElseThrow().toWhite().t().around(matrix)).max();
  }

  private static int settlingSteps(Mat start, Mat step) {
    int steps = 1;
    for (Mat power = step;
        steps < MOST_SETTLING && ratio(power.t().around(start), start) > FORGOTTEN;
        power = power.times(power)) {
      steps *= 2;
    }
    return steps;
  }
}
