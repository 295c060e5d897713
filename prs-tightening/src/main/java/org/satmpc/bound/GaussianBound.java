package org.satmpc.bound;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * Margins under independent Gaussian noise. The error is ℓ + d, where ℓ is that of the loop without
 * saturation. One bound charges the chance of ever having saturated to ε; the other bounds the mean
 * of ‖d‖. Both grow with the step, so their values at a step hold for all earlier ones.
 */
public final class GaussianBound {
  /** Picks one of the two bounds at a step, for all faces. Either is sound. */
  @FunctionalInterface
  public interface Choice {
    boolean takesUnsaturated(int step, double[] unsaturated, double[] drifting);
  }

  /** The drift bound must be the tighter on every face. So no limit's width has a say. */
  public static final Choice TIGHTER =
      (step, unsaturated, drifting) ->
          Vec.isFinite(unsaturated)
              && IntStream.range(0, drifting.length)
                  .anyMatch(j -> !(drifting[j] <= unsaturated[j]));

  private final ErrorSystem system;
  private final Promise promise;
  private final Choice choice;
  private final Mat closed;
  private final double growth;
  private final double[] inputNorms;
  private final double[] faceNorms;

  /** p: the chance that an input has saturated before this step. */
  private double saturated;

  /** G: a bound on E‖d‖ at this step. */
  private double drift;

  private GaussianBound(Certificate certificate, Promise promise, Choice choice) {
    this.choice = choice;
    this.system = certificate.system();
    this.promise = promise;
    this.closed = system.closed();
    this.growth = Math.sqrt(certificate.rates().lambda());
    this.inputNorms = system.entry().t().rowNorms();
    this.faceNorms = system.faces().rowNorms();
  }

  /** Returns each face's margins; infinite where neither bound holds. */
  public static List<Schedule> margins(Certificate certificate, Promise promise, Choice choice) {
    return new GaussianBound(certificate, promise, choice).compute();
  }

  private List<Schedule> compute() {
    int listed = Math.min(promise.steps(), Promise.LISTED_STEPS);
    double[][] margins = new double[faceNorms.length][listed + 1];
    double[] inputVariance = new double[system.guardCount()];
    double[] faceVariance = new double[faceNorms.length];
    Mat response = system.noise();
    double[] atStep = faceVariance;
    for (int k = 1; k <= listed; k++) {
      accumulate(inputVariance, 1);
      if (response.maxAbs() > 0) {
        addVariances(system.guards(), response, inputVariance);
        addVariances(system.faces(), response, faceVariance);
        response = closed.times(response).map(x -> Math.abs(x) < 1e-150 ? 0 : x);
      }
      atStep = choose(k, faceVariance);
      for (int j = 0; j < atStep.length; j++) {
        margins[j][k] = atStep[j];
      }
    }
    double[] ultimate = listed == promise.steps() ? atStep : beyond(listed);
    return IntStream.range(0, margins.length)
        .mapToObj(j -> Schedule.runningMaximum(margins[j], ultimate[j]))
        .toList();
  }

  /** Carries p and G to the last step in blocks, each taken at the covariance of its end. */
  private double[] beyond(int listed) {
    Mat noise = system.noise().outer();
    if (promise.forEver()) {
      Mat limit = Lyapunov.solve(closed, noise).orElse(noise.times(Double.NaN));
      drift = 0;
      accumulate(system.guards().variances(limit), Promise.FOR_EVER);
      return choose(promise.steps(), system.faces().variances(limit));
    }
    Mat covariance = Lyapunov.partial(closed, noise, listed);
    boolean settled = false;
    for (long k = listed; k < promise.steps(); ) {
      long end = settled ? promise.steps() : Math.min(2 * k, promise.steps());
      Mat later = Lyapunov.partial(closed, noise, end);
      settled = !(later.minus(covariance).maxAbs() > 1e-12 * later.maxAbs());
      covariance = later;
      accumulate(system.guards().variances(covariance), (int) (end - k));
      k = end;
    }
    return choose(promise.steps(), system.faces().variances(covariance));
  }

  private void accumulate(double[] inputVariance, int steps) {
    double push = 0;
    for (int i = 0; i < inputVariance.length; i++) {
      double s = Math.sqrt(inputVariance[i]);
      saturated += steps * Normal.saturationChance(s, system.room()[i]);
      push += inputNorms[i] * Normal.meanExcess(s, system.room()[i]);
    }
    // G⁺ = √λ G + push. A push that underflows is still positive, and λ > 1 may blow it up.
    if (Vec.maxAbs(inputVariance) > 0) {
      push = Math.max(push, Double.MIN_NORMAL);
    }
    drift =
        (drift == 0 ? 0 : Math.pow(growth, steps) * drift)
            + (push == 0 ? 0 : push * Rates.geometricSum(growth, steps));
  }

  private double[] choose(int step, double[] faceVariance) {
    int faces = faceVariance.length;
    double[] sigma = Vec.of(faces, j -> Math.sqrt(faceVariance[j]));
    double[] unsaturated = Vec.filled(faces, Double.POSITIVE_INFINITY);
    if (!promise.forEver() && saturated < promise.violation()) {
      double z = Normal.quantile((promise.violation() - saturated) / promise.sharing());
      Arrays.setAll(unsaturated, j -> sigma[j] * z);
    }
    double[] drifting = Vec.of(faces, j -> driftMargin(sigma[j], faceNorms[j] * drift));
    if (promise.sharing() == 1) {
      return Vec.of(faces, j -> Math.min(unsaturated[j], drifting[j]));
    }
    // The two bounds divide ε differently, so under joint risk all faces must take the same one.
    return choice.takesUnsaturated(step, unsaturated, drifting) ? unsaturated : drifting;
  }

  private double driftMargin(double sigma, double meanDrift) {
    return Double.isFinite(sigma + meanDrift)
        ? Normal.Split.best(sigma, meanDrift, promise.faceViolation()).margin(sigma, meanDrift)
        : Double.POSITIVE_INFINITY;
  }

  /**
   * A row that the noise has not reached yet keeps an exact zero, not the rounding of its terms.
   */
  private static void addVariances(Mat rows, Mat response, double[] sums) {
    double[] norms = rows.times(response).rowNorms();
    double[] sizes = rows.rowNorms();
    double rounding = 2e-15 * response.norm();
    Arrays.setAll(sums, i -> sums[i] + (norms[i] <= rounding * sizes[i] ? 0 : norms[i] * norms[i]));
  }
}
