package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.satmpc.control.Controller;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/** An {@link OrdinaryPlant} in closed loop, with each input checked against its limits. */
final class OrdinaryLoop {
  final double[][] inputs;
  final double[][] outputs;
  int guaranteed;
  int guaranteedAndViolated;

  /**
   * Runs the loop.
   *
   * @param noise 1 for the declared noise and drift, or 0 for none
   * @param loadStep what is added to each load after {@link OrdinaryPlant#STEPS}
   */
  OrdinaryLoop(
      OrdinaryPlant plant, Controller controller, int steps, double noise, double loadStep) {
    RandomGenerator random = new SplittableRandom(1);
    int m = plant.inputs();
    Mat dynamics = plant.dynamics();
    inputs = new double[steps][];
    outputs = new double[steps][];
    double[] state = new double[plant.size()];
    double[] load = new double[m];
    for (int k = 0; k < steps; k++) {
      double[] reading = k == 0 ? new double[m] : outputs[k - 1].clone();
      for (int i = 0; i < m; i++) {
        reading[i] += noise * plant.sensorDeviation() * random.nextGaussian();
        load[i] += k == OrdinaryPlant.STEPS ? loadStep : 0;
      }
      inputs[k] = controller.calculate(reading);
      for (int i = 0; i < m; i++) {
        double input = inputs[k][i];
        assertTrue(input >= plant.min() && input <= plant.max());
        assertTrue(Math.abs(input - (k == 0 ? 0 : inputs[k - 1][i])) <= plant.rate());
      }
      state = dynamics.times(Vec.join(state, inputs[k]));
      Vec.addScaled(1, plant.b().times(load), state);
      outputs[k] = plant.c().times(Arrays.copyOf(state, plant.a().rows()));
      boolean violated = false;
      for (int i = 0; i < m; i++) {
        load[i] += noise * plant.driftDeviation() * random.nextGaussian();
        violated |= outputs[k][i] > plant.limit()[i];
      }
      guaranteed += controller.guaranteed() ? 1 : 0;
      guaranteedAndViolated += controller.guaranteed() && violated ? 1 : 0;
    }
  }

  /** Returns the root mean square of the outputs' distance from a target, over the last steps. */
  double miss(double[] target, int steps) {
    double sum = 0;
    for (int k = outputs.length - steps; k < outputs.length; k++) {
      for (int i = 0; i < target.length; i++) {
        sum += Math.pow(outputs[k][i] - target[i], 2);
      }
    }
    return Math.sqrt(sum / steps);
  }
}
