package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.model.Transfer;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/** Wild readings, values that are not known, and how long the promise waits for each. */
class DoubtTest {
  private static final Plant OVEN =
      Transfer.continuous(new Transfer[][] {{Transfer.lags(1.5, 240, 30)}}, List.of(), 10)
          .withUnmeasured(Disturbances.atInputs(new double[][] {{0.00836}}));

  private static StochasticMpc oven() {
    Limits limits =
        Limits.of(new double[] {-40}, new double[] {60}, 0.01)
            .withOutputBox(new double[] {-Loop.INF}, new double[] {30});
    Tube tube =
        TubeDesign.of(OVEN, Loop.diagonal(0, 0), limits)
            .sensors(Sensors.of(Loop.diagonal(0.033)))
            .method(TubeMethod.GAUSSIAN)
            .steps(1000)
            .compute();
    StochasticMpc mpc = StochasticMpc.builder(tube).diagonalWeights(1, 1e-3).setpoint(30).build();
    mpc.resetToRest(new double[1]);
    return mpc;
  }

  @ParameterizedTest
  @CsvSource({"-120", "1e300"})
  void aLoneWildReadingDoesNotDriveTheOvenOverItsLimit(double wild) {
    StochasticMpc mpc = oven();
    double[] x = new double[2];
    for (int k = 0; k < 300; k++) {
      double output = Vec.dot(OVEN.c()[0], x);
      assertTrue(output < 30, "step " + k + ": " + output);
      boolean isWild = k == 200;
      x = Loop.next(OVEN, x, mpc.calculate(new double[] {isWild ? wild : output}));
      assertTrue(!isWild || mpc.reason().orElseThrow().equals("filter-alarm"));
    }
    assertTrue(mpc.guaranteed());
  }

  @Test
  void aRealJumpIsFollowedFromItsSecondSample() {
    StochasticMpc mpc = oven();
    mpc.setSetpoint(new double[1]);
    double[] seen = new double[60];
    for (int k = 0; k < seen.length; k++) {
      mpc.calculate(new double[] {k < 50 ? 0 : 10});
      mpc.setApplied(new double[1]);
      seen[k] = Vec.dot(OVEN.c()[0], mpc.estimate());
    }
    assertEquals(0, seen[50], 1e-9);
    assertTrue(seen[51] > 1 && IntStream.range(52, 60).allMatch(k -> seen[k] > seen[k - 1]));
  }

  /**
   * Only the speed is read. The winding follows the same input, or load, with a lag of 40 steps.
   */
  @ParameterizedTest
  @CsvSource({"true, 0", "true, 3", "false, 0"})
  void afterAnUnknownValueNoClaimIsMadeUntilAnUnreadOutputHasForgottenIt(boolean input, int delay) {
    double[][] entry = {{0.5}, {0.025}};
    Plant bare = Plant.continuous(new double[][] {{-0.5, 0}, {0, -0.025}}, entry, 1);
    Plant plant =
        bare.withOutputs(Mat.identity(2).toArray())
            .withDelays(delay)
            .withMeasured(List.of("load"), entry, new double[2][1]);
    Limits limits =
        Limits.of(new double[] {0}, new double[] {100}, 0.05)
            .withOutputBox(Vec.filled(2, -Loop.INF), new double[] {Loop.INF, 50});
    Tube tube =
        TubeDesign.of(plant, Loop.diagonal(0.01, 1e-4), limits)
            .sensors(Sensors.of(Loop.diagonal(0.01)).on(List.of("y1")))
            .compute();
    StochasticMpc mpc =
        StochasticMpc.builder(tube)
            .diagonalWeights(new double[] {1, 0}, 0.01)
            .setpoint(60, Loop.FREE)
            .build();
    mpc.resetToRest(new double[1]);
    Deque<Double> line = new ArrayDeque<>(Collections.nCopies(delay, 0.0));
    double[] x = new double[2];
    for (int k = 0; k < 900; k++) {
      boolean blind = k >= 10 && k < 110;
      mpc.setDisturbance(new double[] {blind && !input ? Double.NaN : 0});
      double command = mpc.calculate(new double[] {x[0]})[0];
      if (mpc.guaranteed()) {
        assertEquals(x[1], mpc.estimate()[1], 0.02, "step " + k);
      }
      line.add(blind && input ? 100 : command);
      x = Loop.next(bare, x, new double[] {line.remove() + (blind && !input ? 100 : 0)});
      assertFalse(mpc.guaranteed() && x[1] > 50, "step " + k);
      if (blind && input) {
        mpc.setApplied(new double[] {Double.NaN});
      }
    }
    assertTrue(mpc.guaranteed());
  }

  @Test
  void anExactSensorOnADoubleIntegratorGetsOverALostReadingInTensOfSteps() {
    Plant plant =
        Plant.continuous(new double[][] {{0, 1}, {0, 0}}, new double[][] {{0}, {1}}, 0.1)
            .withOutputs(new double[][] {{1, 0}});
    Limits limits =
        Limits.of(new double[] {-1}, new double[] {1}, 0.05)
            .withOutputBox(new double[] {-1}, new double[] {1});
    Tube tube =
        TubeDesign.of(plant, Loop.diagonal(1e-4).atInputs(plant), limits)
            .sensors(Sensors.of(Loop.diagonal(0)))
            .compute();
    StochasticMpc mpc = StochasticMpc.builder(tube).build();
    mpc.resetToState(new double[2]);
    int without = 0;
    for (int k = 0; k < 400; k++) {
      mpc.calculate(new double[] {k == 100 ? Double.NaN : 0});
      without += mpc.guaranteed() ? 0 : 1;
    }
    assertTrue(without > 0 && without < 60, "steps without the promise: " + without);
  }
}
