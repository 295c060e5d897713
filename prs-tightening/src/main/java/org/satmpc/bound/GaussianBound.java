package org.satmpc.bound;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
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
  private final Deviations table;
  private final double growth;
  private final double[] inputNorms;
  private final double[] faceNorms;

  /** p: the chance that an input has saturated before this step. */
  private double saturated;

  /** G: a bound on E‖d‖ at this step. */
  private double drift;

  private GaussianBound(Certificate certificate, Deviations table, Promise promise, Choice choice) {
    this.system = certificate.system();
    this.table = table;
    this.promise = promise;
    this.choice = choice;
    this.growth = Math.sqrt(certificate.rates().lambda());
    this.inputNorms = system.entry().t().rowNorms();
    this.faceNorms = system.faces().rowNorms();
  }

  /** Returns each face's margins; infinite where neither bound holds. */
  public static List<Schedule> margins(
      Certificate certificate, Deviations table, Promise promise, Choice choice) {
    GaussianBound bound = new GaussianBound(certificate, table, promise, choice);
    double[][] margins = new double[bound.faceNorms.length][table.listed.size()];
    for (int k = 1; k < table.listed.size(); k++) {
      bound.accumulate(table.listed.get(k - 1));
      double[] atStep = bound.choose(k, table.listed.get(k).faces());
      for (int j = 0; j < atStep.length; j++) {
        margins[j][k] = atStep[j];
      }
    }
    if (Vec.maxAbs(table.listed.get(0).faces()) > 0) {
      // The error does not start at 0, and the margins of step 1 cover step 0 too.
      Arrays.stream(margins).forEach(face -> face[0] = face[1]);
    }
    double[] ultimate = bound.finish();
    return IntStream.range(0, margins.length)
        .mapToObj(j -> Schedule.runningMaximum(margins[j], ultimate[j]))
        .toList();
  }

  /** Returns each face's margin at the last step alone. */
  public static double[] ultimate(Certificate certificate, Deviations table, Promise promise) {
    GaussianBound bound = new GaussianBound(certificate, table, promise, TIGHTER);
    table.listed.subList(0, table.listed.size() - 1).forEach(bound::accumulate);
    return bound.finish();
  }

  /** Carries p and G from the last listed step to the last of all. */
  private double[] finish() {
    drift = promise.forEver() ? 0 : drift;
    table.later.forEach(this::accumulate);
    List<Deviations.Entry> last = table.later.isEmpty() ? table.listed : table.later;
    return choose(promise.steps(), last.get(last.size() - 1).faces());
  }

  private void accumulate(Deviations.Entry entry) {
    int steps = entry.steps();
    boolean maySaturate = false;
    double push = 0;
    for (int i = 0; i < inputNorms.length; i++) {
      double s = entry.guards()[i];
      maySaturate |= s > 0 && Double.isFinite(system.room()[i]);
      saturated += steps * Normal.saturationChance(s, system.room()[i]);
      push += inputNorms[i] * Normal.meanExcess(s, system.room()[i]);
    }
    // G⁺ = √λ G + push. A push that underflows is still positive, and λ > 1 may blow it up.
    if (maySaturate) {
      push = Math.max(push, Double.MIN_NORMAL);
    }
    drift =
        (drift == 0 ? 0 : Math.pow(growth, steps) * drift)
            + (push == 0 ? 0 : push * Rates.geometricSum(growth, steps));
  }

  private double[] choose(int step, double[] sigma) {
    int faces = sigma.length;
    double[] unsaturated =
        promise.forEver()
            ? Vec.filled(faces, Double.POSITIVE_INFINITY)
            : quantiles(sigma, saturated, promise);
    double[] drifting = new double[faces];
    for (int j = 0; j < faces; j++) {
      boolean mirrored =
          j > 0
              && sigma[j] == sigma[j - 1]
              && faceNorms[j] == faceNorms[j - 1]
              && promise.faceViolation(j) == promise.faceViolation(j - 1);
      drifting[j] =
          mirrored
              ? drifting[j - 1]
              : driftMargin(sigma[j], faceNorms[j] * drift, promise.faceViolation(j));
    }
    // The two bounds divide ε differently, so the faces that share one must all take the same.
    boolean takesUnsaturated =
        promise.sharing() > 1
            && choice.takesUnsaturated(step, ofShared(unsaturated), ofShared(drifting));
    return Vec.of(
        faces,
        j ->
            promise.sharing(j) == 1
                ? Math.min(unsaturated[j], drifting[j])
                : takesUnsaturated ? unsaturated[j] : drifting[j]);
  }

  /** Returns some margins with 0 for the faces that have an ε of their own. */
  private double[] ofShared(double[] margins) {
    return Vec.of(margins.length, j -> promise.hasOwn(j) ? 0 : margins[j]);
  }

  /**
   * Returns the faces' normal quantiles at what a chance leaves of their ε; infinite if nothing.
   */
  private static double[] quantiles(double[] sigma, double spent, Promise promise) {
    double[] margins = new double[sigma.length];
    double share = Double.NaN;
    double z = Double.NaN;
    for (int j = 0; j < sigma.length; j++) {
      double left = (promise.violation(j) - spent) / promise.sharing(j);
      if (left > 0 && left != share) {
        share = left;
        z = Normal.quantile(left);
      }
      margins[j] = left > 0 ? sigma[j] * z : Double.POSITIVE_INFINITY;
    }
    return margins;
  }

  private static double driftMargin(double sigma, double meanDrift, double violation) {
    return Double.isFinite(sigma + meanDrift)
        ? Normal.Split.best(sigma, meanDrift, violation).margin(sigma, meanDrift)
        : Double.POSITIVE_INFINITY;
  }

  /** Returns the first bound at the last step, a little too large, with no need of a shape. */
  public static double[] roughlyUnsaturated(ErrorSystem system, Mat covariance, Promise promise) {
    double[] guards = system.guards().variances(covariance);
    double chance =
        IntStream.range(0, guards.length)
            .mapToDouble(r -> Normal.saturationChance(Math.sqrt(guards[r]), system.room()[r]))
            .sum();
    return quantiles(
        Arrays.stream(system.faces().variances(covariance)).map(Math::sqrt).toArray(),
        chance == 0 ? 0 : chance * (promise.steps() - 1.0),
        promise);
  }
}
