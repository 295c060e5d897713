package org.satmpc.engine;

import java.util.Arrays;
import java.util.List;
import org.satmpc.linalg.Vec;
import org.satmpc.tube.Face;

/**
 * A plan in the user's units, from the step at which it was last used.
 *
 * @param margins by step and then by face of the tube
 */
public record Rollout(
    double[][] states, double[][] inputs, double[][] margins, List<String> activeLimits) {
  /**
   * Rolls a plan out, using it up. A negative age marks a recovery plan, which keeps no margins.
   */
  static Rollout of(
      Blueprint blueprint,
      SteadyState origin,
      Plan plan,
      double[] start,
      long age,
      List<String> activeLimits) {
    int horizon = blueprint.layout.horizon;
    double[][] states = new double[horizon + 1][];
    double[][] inputs = new double[horizon][];
    double[] z = start.clone();
    double[] v = new double[blueprint.model.m];
    for (int i = 0; i < horizon; i++) {
      states[i] = origin.userState(z);
      plan.input(z, v);
      origin.saturate(v, new double[v.length]);
      inputs[i] = origin.userInput(v, age >= 0);
      blueprint.advance(z.clone(), v, z);
      plan.shift(v);
    }
    states[horizon] = origin.userState(z);
    List<Face> faces = blueprint.tube.faces();
    double[][] margins = new double[horizon + 1][];
    Arrays.setAll(
        margins,
        i ->
            Vec.of(
                faces.size(),
                j ->
                    age < 0 ? 0 : faces.get(j).margin((int) Math.min(age + i, Integer.MAX_VALUE))));
    return new Rollout(states, inputs, margins, activeLimits);
  }
}
