package org.satmpc.target;

import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.SteadyStates;

/**
 * Chooses the steady state that a step's cost pulls towards, where the target itself will not do.
 */
public final class IntermediateTarget {
  /**
   * A target further than this many excursions would cost the QP its accuracy, and pull no harder.
   */
  static final double FURTHEST = 1e4;

  /**
   * In recovery, the pull towards the target asks for at most this share of the planner's range.
   */
  private static final double RECOVERY_PULL = 0.25;

  private final Gains gains;
  private final SteadyState target;
  private final SteadyState stop;
  private final TargetCalculator calculator;
  private final TargetQp qp;
  private final double[] reference;
  private final double[] theta;
  private final double[] way;

  /**
   * What all controllers of one tuning share.
   *
   * @param reach how far from each state, in the user's units, a target may lie
   * @param stoppingPoint maps χ to the θ of the steady state that is nearest in the cost to go
   * @param pullDemand maps a change of θ to the input that the LQR asks for at once, over the
   *     planner's half range
   */
  public record Gains(double[] reach, double[][] stoppingPoint, double[][] pullDemand) {
    public static Gains of(
        AugmentedModel model, Regulator regulator, SteadyStates steady, int horizon) {
      double[] excursion = regulator.excursion();
      Mat state = steady.stateMap(regulator.size());
      Regulator.Stage stage = regulator.later();
      // The input's weight settles directions in which steady states differ only in their input.
      Mat curvature =
          state.around(stage.cost()).plus(1e-9, steady.inputMap().around(stage.curvature()));
      double[] half =
          Vec.of(
              model.inputs(),
              i -> (steady.constraints().get(i).upper() - steady.constraints().get(i).lower()) / 2);
      for (int k = 0; k < model.rated().length; k++) {
        // A pull that the rate could not take back within a plan would keep the tube from being
        // anchored.
        int input = model.rated()[k];
        half[input] =
            Math.min(
                half[input], steady.constraints().get(model.inputs() + k).upper() * horizon / 2);
      }
      double[] perHalfRange = Vec.of(half.length, i -> model.inputUnit()[i] / half[i]);
      return new Gains(
          Vec.of(model.states(), i -> FURTHEST * excursion[i] * model.stateUnit()[i]),
          curvature.solve(state.t().times(stage.cost())).toArray(),
          steady.inputMap().minus(stage.gain().times(state)).scaleRows(perHalfRange).toArray());
    }
  }

  public IntermediateTarget(
      AugmentedModel model, SteadyStates steady, Gains gains, TargetCalculator calculator) {
    this.gains = gains;
    this.calculator = calculator;
    target = calculator.target();
    stop = new SteadyState(model, steady);
    reference = new double[model.states() + model.inputs()];
    qp = calculator.qpForStates();
    theta = new double[model.inputs()];
    way = new double[model.inputs()];
  }

  /**
   * Returns the target's θ or, from a state in the user's units that is very far off, one on the
   * way.
   */
  public double[] forPlanning(double[] state) {
    if (isNear(state)) {
      return target.theta();
    }
    double[] reach = gains.reach();
    for (int i = 0; i < reach.length; i++) {
      reference[i] = Vec.clamp(target.state()[i], state[i] - reach[i], state[i] + reach[i]);
    }
    return nearest(target.input());
  }

  /** Tells whether the target is near enough to a state to plan for. */
  public boolean isNear(double[] state) {
    boolean near = true;
    for (int i = 0; i < state.length; i++) {
      near &= Math.abs(target.state()[i] - state[i]) <= gains.reach()[i];
    }
    return near;
  }

  /**
   * Returns the steady state at which it is cheapest to stop, moved a little towards the target.
   * Racing to the target on the full input range would keep the plant where it cannot be anchored.
   *
   * @param deviation χ, measured from the origin
   */
  public double[] forRecovery(SteadyState origin, double[] deviation) {
    Vec.copy(origin.theta(), theta);
    Vec.multiplyAdd(gains.stoppingPoint(), deviation, theta);
    stop.moveTo(theta, target.loads());
    Vec.copy(stop.state(), reference);
    nearest(stop.input());
    for (int i = 0; i < theta.length; i++) {
      way[i] = target.theta()[i] - theta[i];
    }
    double demand = RECOVERY_PULL;
    for (double[] row : gains.pullDemand()) {
      demand = Math.max(demand, Math.abs(Vec.dot(row, way)));
    }
    Vec.addScaled(RECOVERY_PULL / demand, way, theta);
    return theta;
  }

  private double[] nearest(double[] input) {
    System.arraycopy(input, 0, reference, reference.length - input.length, input.length);
    calculator.solve(qp, reference, theta);
    return theta;
  }
}
