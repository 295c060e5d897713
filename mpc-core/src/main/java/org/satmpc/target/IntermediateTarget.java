package org.satmpc.target;

import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;

/**
 * Stands in for a target so far away that it would cost the QP its accuracy, and pull no harder.
 */
public final class IntermediateTarget {
  /** That distance, in excursions. */
  static final double FURTHEST = 1e4;

  private final SteadyState target;
  private final TargetCalculator calculator;
  private final TargetQp qp;

  /** How far from each state a target may lie, in the user's units. */
  private final double[] reach;

  private final double[] reference;
  private final double[] theta;

  public IntermediateTarget(AugmentedModel model, double[] excursion, TargetCalculator calculator) {
    this.calculator = calculator;
    target = calculator.target();
    qp = calculator.qpForStates();
    reach = Vec.of(model.states(), i -> FURTHEST * excursion[i] * model.stateUnit()[i]);
    reference = new double[model.states() + model.inputs()];
    theta = new double[model.inputs()];
  }

  /**
   * Returns the target's θ or, from a state in the user's units that is very far off, one on the
   * way.
   */
  public double[] towardsTarget(double[] state) {
    if (isNear(state)) {
      return target.theta();
    }
    for (int i = 0; i < reach.length; i++) {
      reference[i] = Vec.clamp(target.state()[i], state[i] - reach[i], state[i] + reach[i]);
    }
    System.arraycopy(target.input(), 0, reference, reach.length, theta.length);
    calculator.solve(qp, reference, theta);
    return theta;
  }

  /** Tells whether the target is near enough to a state to plan for. */
  public boolean isNear(double[] state) {
    boolean near = true;
    for (int i = 0; i < state.length; i++) {
      near &= Math.abs(target.state()[i] - state[i]) <= reach[i];
    }
    return near;
  }
}
