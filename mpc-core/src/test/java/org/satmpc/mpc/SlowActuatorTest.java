package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;

class SlowActuatorTest {
  /**
   * A pressure in pascals, with a valve that starts outside the planner's range and needs 40 steps
   * to reach its target.
   */
  @Test
  void recoveryUnderATightRateStopsWhereTheTubeCanBeAnchored() {
    Plant plant =
        Plant.continuous(new double[][] {{-3}}, new double[][] {{4e7}}, 0.001)
            .around(new double[] {5e6}, new double[] {0.002});
    Limits limits =
        Limits.of(new double[] {0}, new double[] {1e20}, 0.05)
            .withInputRate(1e-3)
            .withStateBox(new double[] {-1e20}, new double[] {5.5e6});
    Tube tube =
        TubeDesign.of(plant, Loop.diagonal(1e4), limits)
            .headroom(0.005)
            .rateHeadroom(3e-4)
            .steps(200)
            .compute();
    StochasticMpc mpc = StochasticMpc.builder(tube).diagonalWeights(1e-10, 1).setpoint(6e6).build();
    double[] x = {5e6};
    int steps = 0;
    for (; !mpc.guaranteed() && steps < 400; steps++) {
      x = Loop.next(plant, x, mpc.calculate(x));
    }
    assertTrue(steps < 100, "steps: " + steps);
  }
}
