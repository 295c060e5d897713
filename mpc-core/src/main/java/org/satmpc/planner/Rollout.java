package org.satmpc.planner;

import org.satmpc.target.SteadyState;

/**
 * A plan's nominal states and inputs in the user's units, from the step at which it was last used.
 *
 * @param keptSteps for how many steps it was made to keep the tightened limits
 */
public record Rollout(double[][] states, double[][] inputs, int keptSteps) {
  /** Rolls a plan out, using it up. */
  static Rollout of(
      ParametricQp qp, Parameters parameters, Nominal nominal, Plan plan, int keptSteps) {
    SteadyState origin = parameters.origin;
    double[][] states = new double[qp.steps() + 1][];
    double[][] inputs = new double[qp.steps()][];
    double[] z = nominal.state().clone();
    double[] v = nominal.input().clone();
    for (int step = 0; step < inputs.length; step++) {
      if (step > 0) {
        plan.next(z, v);
        // A plan that could not be solved is the LQR's, which heeds no limit.
        for (int i = 0; i < v.length; i++) {
          double alone = origin.limitInput(i, v[i]);
          double beside = origin.limitInput(i, v[i] + plan.feedback(i)) - plan.feedback(i);
          v[i] = Math.abs(alone - v[i]) <= Math.abs(beside - v[i]) ? alone : beside;
        }
      }
      states[step] = origin.userState(z);
      inputs[step] = origin.userInput(v);
      qp.dynamics.advance(z.clone(), v, z);
      if (parameters.trajectory != null) {
        parameters.trajectory.addPush(step, z);
      }
    }
    states[inputs.length] = origin.userState(z);
    return new Rollout(states, inputs, keptSteps);
  }
}
