package org.satmpc.filter;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.model.NoiseSource;
import org.satmpc.plant.AugmentedModel;

/**
 * The error systems of a model, in the user's units. With a filter, ê = X̂ − z is what the feedback
 * sees and s = X − X̂ what the filter misses, where X = (p, d). The nominal state takes d̂ afresh
 * at each step, so with A° for A without the columns of d,
 *
 * <pre>
 * ê⁺ = (A° + BK)ê − Bφ + Lν,    s⁺ = As + w − Lν,    ν = C(As + w) + η,    X⁺ − z⁺ = ê⁺ + s⁺.
 * </pre>
 *
 * Innovations alone are no martingale difference unless the noise is Gaussian, so ξ = (ê, s) is
 * bounded as a whole. Without a filter, ξ is the error of p.
 */
public final class ErrorModel {
  private final AugmentedModel model;
  private final @Nullable SteadyFilter filter;
  private final Observed observed;
  private final int size;

  /** The length of X. */
  private final int whole;

  /** Puts the entries of s at their places in X. */
  private final Mat place;

  /** Each state limit's row on X. */
  private final Mat rows;

  private final Mat correctionRoot;

  /**
   * Designs the filter, if the model needs one.
   *
   * @throws NoSolutionException if the model is not detectable
   */
  public ErrorModel(AugmentedModel model) {
    this(model, SteadyFilter::of);
  }

  /** Does the same, with a filter from elsewhere. */
  public ErrorModel(AugmentedModel model, Function<Observed, SteadyFilter> design) {
    this.model = model;
    observed = Observed.of(model);
    filter = model.needsFilter() ? design.apply(observed) : null;
    size = model.states();
    int n = observed.plantStates();
    whole = size + observed.size() - n;
    place =
        Mat.identity(whole)
            .pickCols(
                IntStream.concat(IntStream.range(0, n), IntStream.range(size, whole)).toArray());
    rows =
        Mat.ofRows(
            model.limits().stream()
                .map(limit -> Arrays.copyOf(Vec.join(limit.row(), limit.perLoad()), whole))
                .toList(),
            whole);
    correctionRoot = Spectrum.root(corrections().block(0, 0, size, size).map(x -> x + 0.0));
  }

  public AugmentedModel model() {
    return model;
  }

  public Optional<SteadyFilter> filter() {
    return Optional.ofNullable(filter);
  }

  /** Returns each state limit's row on X. */
  public Mat limitRows() {
    return rows;
  }

  /** Returns a size for each entry of X. */
  public double[] unit() {
    return Vec.join(
        model.stateUnit(),
        Arrays.copyOfRange(observed.unit(), observed.plantStates(), observed.size()));
  }

  /** Returns the map from ξ to X − z. */
  public Mat trueError() {
    return filter == null ? Mat.identity(size) : Mat.identity(whole).beside(place);
  }

  /** Returns the covariance of what a step adds to ê, over all of X. */
  public Mat corrections() {
    return filter == null
        ? model.noise()
        : place.times(filter.gain()).t().around(filter.innovation());
  }

  /**
   * Returns the system of the p in ê alone, as if the innovations were white. Gains are designed on
   * it, and what saturation adds to the error stays in it.
   *
   * @param room for each input, and then for each rate limit
   * @param faces rows on X
   */
  public ErrorSystem feedback(Mat gain, double[] room, Mat faces) {
    // A rate limit guards Kê less the last feedback that was applied.
    Mat b = model.space().b();
    Mat rateEntry = b.pickCols(model.rated());
    Mat rateGuards = gain.pickRows(model.rated()).minus(model.lastInputs());
    return new ErrorSystem(
        rateGuards.rows() == 0
            ? model.space().a()
            : model.space().a().minus(rateEntry.times(rateGuards)),
        b.beside(rateEntry),
        gain.above(rateGuards),
        room,
        correctionRoot,
        faces.block(0, 0, faces.rows(), size));
  }

  /** Returns the system of ξ that a {@link #feedback} system is part of. */
  public ErrorSystem around(ErrorSystem feedback, Mat faces) {
    if (filter == null) {
      return feedback;
    }
    int ns = observed.size();
    Mat lift = Mat.identity(whole + ns).block(0, 0, whole + ns, size);
    Mat open = lift.times(feedback.open()).times(lift.t());
    open.setBlock(0, whole, entry(filter).block(0, 0, whole + ns, ns).times(observed.a()));
    return new ErrorSystem(
        open,
        lift.times(feedback.entry()),
        feedback.guards().times(lift.t()),
        feedback.room(),
        entry(filter)
            .times(
                Mat.blockDiagonal(
                    Spectrum.root(observed.noise()), Spectrum.root(observed.sensorNoise()))),
        Mat.zeros(whole, ns).above(Spectrum.root(filter.start())),
        faces.times(trueError()));
  }

  /** Maps (w, η) to ω = [LC, L; I − LC, −L](w, η). */
  private Mat entry(SteadyFilter known) {
    Mat corrected = known.gain().times(observed.c()).beside(known.gain());
    return place
        .times(corrected)
        .above(
            Mat.identity(observed.size())
                .beside(Mat.zeros(observed.size(), observed.sensors()))
                .minus(corrected));
  }

  /**
   * Returns draws of ω under the declared laws, with Gaussian drift. With a filter the first draw
   * is ξ₀, from a simulated settling.
   */
  public NoiseSource source(NoiseSource plantNoise) {
    int n = observed.plantStates();
    if (filter == null) {
      return size == n ? plantNoise : random -> padded(plantNoise.start(random), n);
    }
    int ns = observed.size();
    int settling = filter.settlingSteps();
    Mat entry = entry(filter);
    double[][] toOmega = entry.toArray();
    double[][] toError = entry.block(whole, 0, ns, entry.cols()).toArray();
    double[][] a = observed.a().toArray();
    NoiseSource drift =
        model
            .given()
            .unmeasured()
            .map(d -> Noise.withCovariance(d.drift()).source())
            .orElse(random -> w -> {});
    NoiseSource sensors =
        model.sensors().map(known -> known.noise().source()).orElse(random -> w -> {});
    return random -> {
      NoiseSource.Realisation[] parts = {
        plantNoise.start(random), drift.start(random), sensors.start(random)
      };
      double[][] draws = {new double[n], new double[ns - n], new double[observed.sensors()]};
      double[] all = new double[entry.cols()];
      Runnable draw =
          () -> {
            for (int i = 0, at = 0; i < parts.length; at += draws[i++].length) {
              parts[i].next(draws[i]);
              System.arraycopy(draws[i], 0, all, at, draws[i].length);
            }
          };
      double[] error = new double[ns];
      for (int k = 0; k < settling; k++) {
        draw.run();
        Vec.multiplyAdd(a, error, all);
        Vec.multiply(toError, all, error);
      }
      boolean[] started = {false};
      return omega -> {
        if (started[0]) {
          draw.run();
          Vec.multiply(toOmega, all, omega);
        } else {
          Arrays.fill(omega, 0);
          System.arraycopy(error, 0, omega, whole, ns);
          started[0] = true;
        }
      };
    };
  }

  private static NoiseSource.Realisation padded(NoiseSource.Realisation inner, int n) {
    double[] own = new double[n];
    return w -> {
      inner.next(own);
      Arrays.fill(w, 0);
      Vec.copy(own, w);
    };
  }
}
