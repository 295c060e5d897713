package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;

/** When the headroom is kept, when it yields, and what the tail sees beyond the horizon. */
class HeadroomTest {
  private static final Plant CART =
      Plant.continuous(new double[][] {{0, 1}, {0, 0}}, new double[][] {{0}, {1}}, 0.1);

  private static TubeDesign cart(double wall) {
    Limits limits =
        Limits.of(new double[] {-1}, new double[] {1}, 0.05)
            .withStateBox(Vec.filled(2, -Loop.INF), new double[] {wall, Loop.INF});
    return TubeDesign.of(CART, Loop.diagonal(0, 1e-5), limits).steps(2000);
  }

  private static StochasticMpc.Builder builder(Tube tube, int horizon) {
    return StochasticMpc.builder(tube)
        .horizon(horizon)
        .diagonalWeights(new double[] {1, 0}, 0.01)
        .setpoint(100, Loop.FREE);
  }

  @Test
  void aGivenHeadroomIsKeptByEveryStageButTheFirst() {
    Tube tube = cart(1e4).headroom(0.4).compute();
    Loop loop = new Loop(tube, builder(tube, 20).build(), 1, 0, 0);
    for (int k = 0; k < 400; k++) {
      loop.runGuaranteed(1);
      assertTrue(k > 50 || loop.u[0] > 1 - 1e-9, "step " + k);
      double[][] planned = loop.mpc.prediction().orElseThrow().inputs();
      assertTrue(Arrays.stream(planned).skip(1).allMatch(v -> Math.abs(v[0]) <= 0.6), "step " + k);
    }
    assertEquals(100, loop.x[0], 0.05);
  }

  @Test
  void farFromItsLimitThePlantIsControlledAsByAPlainMpc() {
    Tube tube = cart(1e4).compute();
    assertTrue(tube.headroom()[0] > 0.01);
    ControllerSettings settings =
        ControllerSettings.defaults(CART).withSetpoint(new double[] {100, Loop.FREE});
    Controller plain = ControllerProvider.named("nominal-mpc").prepare(tube, settings).get();
    Loop loop = new Loop(tube, StochasticMpc.builder(tube).settings(settings).build(), 1, 0, 0);
    for (int k = 0; k < 400; k++) {
      double[] expected = plain.calculate(loop.x);
      loop.runGuaranteed(1);
      assertEquals(expected[0], loop.u[0], 1e-5, "step " + k);
    }
  }

  /** The quickest way over 100 m at 1 m/s² takes 200 steps, of which the last 100 brake. */
  @Tag("survey")
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 20})
  void aLimitFarBeyondTheHorizonIsKeptAndReachedInGoodTime(int horizon) {
    Tube tube = cart(100).compute();
    Loop loop = new Loop(tube, builder(tube, horizon).build(), 1, 0, 0);
    loop.runGuaranteed(225);
    assertEquals(100, loop.x[0], 0.5);
    loop.runGuaranteed(500);
  }

  @Tag("survey")
  @Test
  void aForecastLimitFarBeyondTheHorizonIsMetInTime() {
    Tube tube = cart(100).compute();
    Loop loop = new Loop(tube, builder(tube, 5).setpoint(90, Loop.FREE).build(), 1, 90, 0);
    // Backing off by 50 m takes at least 100 steps.
    double[][] walls = new double[301][];
    Arrays.setAll(walls, k -> new double[] {k < 300 ? 100 : 40, Loop.INF});
    loop.mpc.setStateLimits(new double[0][], walls);
    loop.runGuaranteed(400);
    assertTrue(loop.x[0] < 40);
  }
}
