package org.satmpc.planner;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.satmpc.target.SteadyState;

/** A plan in the user's units, from the step at which it was last used. */
public record Rollout(double[][] states, double[][] inputs) {
  /** Rolls a plan out, using it up. */
  static Rollout of(
      ParametricQp qp,
      SteadyState origin,
      Plan plan,
      double[] start,
      boolean keepsHeadroom,
      ObjIntConsumer<double[]> push) {
    int horizon = qp.layout.stages;
    double[][] states = new double[horizon + 1][];
    double[][] inputs = new double[horizon][];
    double[] z = start.clone();
    double[] v = new double[qp.dynamics.inputs()];
    for (int i = 0; i < horizon; i++) {
      states[i] = origin.userState(z);
      plan.input(z, v);
      double[] input = origin.userInput(v, keepsHeadroom);
      inputs[i] = input;
      Arrays.setAll(v, j -> origin.inputDeviation(j, input[j]));
      qp.dynamics.advance(z.clone(), v, z);
      push.accept(z, i);
      plan.shift(v);
    }
    states[horizon] = origin.userState(z);
    return new Rollout(states, inputs);
  }
}
