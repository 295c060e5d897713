package org.satmpc.engine;

import org.satmpc.linalg.Vec;

/**
 * Chooses the steady state that a step's cost pulls towards, where the target itself will not do.
 */
final class IntermediateTarget {
  /** A target further than this many swings would cost the QP its accuracy, and pull no harder. */
  private static final double FURTHEST = 1e4;

  /**
   * In recovery, the pull towards the target asks for at most this share of the planner's range.
   */
  private static final double RECOVERY_PULL = 0.25;

  private final Blueprint blueprint;
  private final SteadyState target;
  private final TargetQp projection;
  private final double[] reach;
  private final double[] nearer;
  private final double[] theta;
  private final double[] way;

  IntermediateTarget(Blueprint blueprint, SteadyState target) {
    this.blueprint = blueprint;
    this.target = target;
    Model model = blueprint.model;
    nearer = new double[model.n];
    projection = new TargetQp(model, nearer);
    reach = Vec.of(model.n, i -> FURTHEST * model.spread[i] * model.plant.stateUnit()[i]);
    theta = new double[model.m];
    way = new double[model.m];
  }

  /**
   * Returns the target or, from a state in the user's units that is very far off, a point on the
   * way.
   */
  double[] forPlanning(double[] state) {
    boolean near = true;
    for (int i = 0; i < reach.length; i++) {
      near &= Math.abs(target.state[i] - state[i]) <= reach[i];
    }
    if (near) {
      return target.theta;
    }
    for (int i = 0; i < reach.length; i++) {
      nearer[i] = Vec.clamp(target.state[i], state[i] - reach[i], state[i] + reach[i]);
    }
    projection.solve(nearer, theta);
    return theta;
  }

  /**
   * Returns the steady state at which it is cheapest to stop, moved a little towards the target.
   * Racing to the target on the full input range would keep the plant where it cannot be anchored.
   *
   * @param parameters those of the QP, measured from the origin
   */
  double[] forRecovery(SteadyState origin, double[] parameters) {
    for (int i = 0; i < theta.length; i++) {
      theta[i] = origin.theta[i] + Vec.dot(blueprint.stoppingPoint[i], parameters);
    }
    projection.admit(theta);
    for (int i = 0; i < theta.length; i++) {
      way[i] = target.theta[i] - theta[i];
    }
    double demand = RECOVERY_PULL;
    for (double[] row : blueprint.pullDemand) {
      demand = Math.max(demand, Math.abs(Vec.dot(row, way)));
    }
    Vec.addScaled(RECOVERY_PULL / demand, way, theta);
    return theta;
  }
}
