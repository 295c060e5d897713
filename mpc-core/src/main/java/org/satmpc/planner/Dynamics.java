package org.satmpc.planner;

import java.util.Arrays;
import java.util.List;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Sparse;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.plant.SteadyStates;

/**
 * What a plan is predicted with: the nominal state, the error under the tube's feedback, and the
 * LQR on χ, which is the state followed, if moves have a weight, by the last input.
 *
 * @param errorGain K; zero for a controller that ignores the tube
 * @param errorStep A + BK
 * @param steadyColumns those of the map from θ to a steady (z, v)
 * @param loads how the loads move z in a step
 * @param delay the steps before any input acts
 */
public record Dynamics(
    Regulator regulator,
    ScaledPlant plant,
    Sparse a,
    Sparse b,
    double[][] errorGain,
    double[][] errorStep,
    double[][] steadyColumns,
    Mat loads,
    int delay,
    List<Rate> rates) {
  /**
   * An input with a rate limit: where z has its last value, and that value's unit over the input's.
   */
  record Rate(int input, int place, double factor) {}

  /** Collects them for a scaled K. */
  public static Dynamics of(
      AugmentedModel model, Regulator regulator, SteadyStates steady, Mat gain) {
    ScaledPlant plant = model.plant();
    int[] lines = model.space().lineStart();
    return new Dynamics(
        regulator,
        plant,
        new Sparse(plant.a()),
        new Sparse(plant.b()),
        gain.toArray(),
        plant.a().plus(plant.b().times(gain)).toArray(),
        steady.basis().t().toArray(),
        model.scaledLoads(),
        model.space().shortestDelay(),
        Arrays.stream(model.rated())
            .mapToObj(
                i -> new Rate(i, lines[i], model.stateUnit()[lines[i]] / model.inputUnit()[i]))
            .toList());
  }

  int states() {
    return errorStep.length;
  }

  int inputs() {
    return errorGain.length;
  }

  /** Writes the nominal state that follows z under v. */
  void advance(double[] z, double[] v, double[] next) {
    // z⁺ = Az + Bv
    Arrays.fill(next, 0);
    a.multiplyAdd(z, next);
    b.multiplyAdd(v, next);
  }
}
