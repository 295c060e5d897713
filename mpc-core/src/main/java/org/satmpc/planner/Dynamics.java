package org.satmpc.planner;

import java.util.Arrays;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Sparse;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.plant.SteadyStates;

/**
 * What a plan is predicted with, in scaled units: the plant, the error under the tube's feedback,
 * and the LQR on χ, which is the state followed, if moves have a weight, by the last input.
 *
 * @param errorGain K; zero for a controller that ignores the tube
 * @param errorStep A + BK
 */
public record Dynamics(
    AugmentedModel model,
    Regulator regulator,
    SteadyStates steady,
    Sparse a,
    Sparse b,
    double[][] errorGain,
    double[][] errorStep,
    Rate[] rates) {
  /**
   * An input with a rate limit.
   *
   * @param row the constraint on its rate
   * @param place where the state has its last value
   * @param factor that value's unit over the input's
   */
  record Rate(int input, int row, int place, double factor) {}

  /** Collects them for a scaled K. */
  public static Dynamics of(
      AugmentedModel model, Regulator regulator, SteadyStates steady, Mat gain) {
    ScaledPlant plant = model.plant();
    Rate[] rates = new Rate[model.rated().length];
    for (int k = 0; k < rates.length; k++) {
      int input = model.rated()[k];
      int place = model.space().lineStart()[input];
      rates[k] =
          new Rate(
              input,
              model.inputs() + k,
              place,
              model.stateUnit()[place] / model.inputUnit()[input]);
    }
    return new Dynamics(
        model,
        regulator,
        steady,
        new Sparse(plant.a()),
        new Sparse(plant.b()),
        gain.toArray(),
        plant.a().plus(plant.b().times(gain)).toArray(),
        rates);
  }

  ScaledPlant plant() {
    return model.plant();
  }

  int states() {
    return errorStep.length;
  }

  int inputs() {
    return errorGain.length;
  }

  /** Returns the steps before any input acts. */
  int delay() {
    return model.space().shortestDelay();
  }

  /** Returns the cost for which ‖y‖² = 1 stands. */
  double costUnit() {
    return regulator.later().curvature().maxAbs();
  }

  /** Returns M with MᵀHM = costUnit·I. A Hessian that rounding has made singular gets a floor. */
  Mat unwhiten(Mat hessian) {
    Mat scaled = hessian.times(1 / costUnit());
    return scaled
        .cholesky()
        .or(() -> scaled.plusIdentity(1e-10 * scaled.maxAbs()).cholesky())
        .orElseThrow()
        .inverse();
  }

  /** Writes the nominal state that follows z under v. */
  void advance(double[] z, double[] v, double[] next) {
    // z⁺ = Az + Bv
    Arrays.fill(next, 0);
    a.multiplyAdd(z, next);
    b.multiplyAdd(v, next);
  }
}
