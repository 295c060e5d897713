package org.satmpc.identify;

import java.util.List;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Sparse;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.model.Tap;

/** A plant's answers to unit steps. */
public final class StepResponses {
  private StepResponses() {}

  /**
   * Returns them by output, by input and then measured disturbance, and for 1, 2, … steps after.
   */
  public static double[][][] of(Plant plant, int steps) {
    int signals = plant.inputs() + plant.measuredNames().size();
    double[][][] responses = new double[plant.outputs()][signals][steps];
    Sparse a = new Sparse(Mat.of(plant.a()));
    double[][] c = plant.c();
    List<Tap> taps = plant.taps();
    for (int signal = 0; signal < signals; signal++) {
      double[] state = new double[plant.states()];
      double[] push = new double[state.length];
      double[] through = new double[c.length];
      for (int k = 0; k < steps; k++) {
        for (Tap tap : taps) {
          if (tap.signal() == signal && tap.lag() == k) {
            Vec.addScaled(1, tap.state(), push);
            Vec.addScaled(1, tap.output(), through);
          }
        }
        double[] next = push.clone();
        a.multiplyAdd(state, next);
        state = next;
        for (int i = 0; i < c.length; i++) {
          responses[i][signal][k] = Vec.dot(c[i], state) + through[i];
        }
      }
    }
    return responses;
  }
}
