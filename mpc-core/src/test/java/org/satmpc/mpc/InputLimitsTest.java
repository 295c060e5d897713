package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.satmpc.mpc.Loop.INF;

import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.control.Status;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.model.Transfer;
import org.satmpc.plant.StateSpace;
import org.satmpc.plant.Stepper;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/** Limits that move, a shared supply and stepped inputs, in the closed loop. */
class InputLimitsTest {
  private static final double[][] NONE = {};

  private static final Plant TWO_ROOMS =
      Plant.discrete(new double[][] {{0.9, 0}, {0, 0.9}}, new double[][] {{0.1, 0}, {0, 0.1}});

  private static Limits heaters() {
    return Limits.of(new double[2], new double[] {10, 10}, 0.05)
        .withStateBox(new double[] {-INF, -INF}, new double[] {12, 12});
  }

  @Test
  void aSharedSupplyGoesWhereTheWeightsSendIt() {
    Tube tube =
        TubeDesign.of(
                TWO_ROOMS,
                Loop.diagonal(1e-4, 1e-4),
                heaters().withSharedInputs("fuse", new double[] {1, 1}, -INF, 12))
            .compute();
    Loop loop =
        new Loop(
            tube,
            StochasticMpc.builder(tube)
                .diagonalWeights(new double[] {3, 1}, 0.01)
                .setpoint(8, 8)
                .build(),
            1,
            0,
            0);
    for (int k = 0; k < 150; k++) {
      loop.runGuaranteed(1);
      assertTrue(loop.u[0] + loop.u[1] <= 12);
    }
    // The least of 3(8 − a)² + (8 − b)² with a + b = 12
    assertArrayEquals(new double[] {7, 5}, loop.x, 0.1);
  }

  @Test
  void theTargetSaysAtOnceWhenAMovedLimitLeavesNoRestWithinTheMargins() {
    Tube tube =
        TubeDesign.of(
                TWO_ROOMS,
                Loop.diagonal(1e-4, 1e-4),
                Limits.of(new double[2], new double[] {10, 10}, 0.05)
                    .withStateBox(new double[] {5, -INF}, new double[] {INF, INF}))
            .compute();
    StochasticMpc mpc = StochasticMpc.builder(tube).diagonalWeights(1, 0.01).setpoint(8, 8).build();
    // A room rests at its input.
    for (double most : new double[] {7, 4}) {
      mpc.setInputLimits(NONE, new double[][] {{most, 10}});
      mpc.step(new double[] {8, 8}, new double[2]);
      String reason = mpc.target().orElseThrow().reason().orElseThrow();
      assertTrue(reason.startsWith("blocked by u1 max"), reason);
      assertEquals(most < 5, reason.endsWith("no steady state keeps the margin of x1 min"), reason);
    }
  }

  @Test
  void aLimitAheadIsMetWithinTheRateAndASuddenOneBeforeIt() {
    Tube tube =
        TubeDesign.of(TWO_ROOMS, Loop.diagonal(1e-4, 1e-4), heaters().withInputRate(1, 1))
            .compute();
    StochasticMpc mpc = StochasticMpc.builder(tube).diagonalWeights(1, 0.01).setpoint(8, 8).build();
    mpc.setApplied(new double[] {8, 8});
    mpc.setInputLimits(
        NONE,
        IntStream.range(0, 31)
            .mapToObj(k -> new double[] {k < 30 ? 10 : 1, 10})
            .toArray(double[][]::new));
    double[] x = {8, 8};
    double[] u = {8, 8};
    for (int k = 0; k < 40; k++) {
      double before = u[0];
      assertEquals(Status.OPTIMAL, mpc.step(x, u));
      assertTrue(Math.abs(u[0] - before) <= 1 && (k < 30 || u[0] <= 1), k + ": " + u[0]);
      x = Loop.next(TWO_ROOMS, x, u);
    }
    mpc.setInputLimits(new double[][] {{0, 2}}, new double[][] {{1, 2}});
    assertEquals(2, mpc.calculate(x)[1]);
    assertTrue(mpc.guaranteed());
    assertArrayEquals(new double[] {1, 2}, mpc.target().orElseThrow().input(), 1e-6);
    assertThrows(
        IllegalArgumentException.class, () -> mpc.setInputLimits(new double[][] {{3, 2}}, NONE));
  }

  private static Tube relay(double delay, double... lags) {
    Plant room =
        Transfer.continuous(
                new Transfer[][] {{Transfer.lags(20, lags).delayed(delay)}}, List.of(), 1)
            .withUnmeasured(Disturbances.atInputs(new double[][] {{1e-7}}));
    return TubeDesign.of(
            room,
            Loop.diagonal(new double[room.states()]),
            Limits.of(new double[1], new double[] {1}, 0.05)
                .withInputValues(0, 0, 1)
                .withOutputBox(new double[] {-INF}, new double[] {12}))
        .sensors(Sensors.of(Loop.diagonal(0.0025)))
        .method(TubeMethod.GAUSSIAN)
        .compute();
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 12", "2, 0, 12", "1, 5, 12", "1, 5, 7"})
  void aRelayHoldsARoomAtItsSetpointOrJustUnderItsLimit(
      double delay, double secondLag, double setpoint) {
    Tube tube = secondLag > 0 ? relay(delay, 60, secondLag) : relay(delay, 60);
    StochasticMpc mpc =
        StochasticMpc.builder(tube).diagonalWeights(1, 1).setpoint(setpoint).build();
    mpc.resetToRest(new double[1]);
    Stepper stepper = new Stepper(StateSpace.of(tube.plant(), tube.limits()));
    RandomGenerator random = new SplittableRandom(1);
    double[] state = new double[stepper.space().size()];
    double[] load = new double[1];
    double[] output = new double[1];
    int guaranteed = 0;
    int violations = 0;
    double mean = 0;
    for (int k = 0; k < 1200; k++) {
      double[] input = mpc.calculate(new double[] {output[0] + 0.05 * random.nextGaussian()});
      assertTrue(input[0] == 0 || input[0] == 1);
      double[] next = new double[state.length];
      stepper.addStep(state, input, load, next);
      state = next;
      load[0] += Math.sqrt(1e-7) * random.nextGaussian();
      stepper.outputs(state, load, output);
      guaranteed += mpc.guaranteed() ? 1 : 0;
      violations += output[0] > 12 ? 1 : 0;
      mean += k < 200 ? 0 : output[0] / 1000;
    }
    String figures = guaranteed + " guaranteed, " + violations + " violations, mean " + mean;
    System.out.println(figures);
    assertTrue(guaranteed >= 0.95 * 1200 && violations <= 0.05 * 1200, figures);
    // One step of the relay is worth a third of a degree.
    assertEquals(setpoint, mean, setpoint < 12 ? 0.02 : 0.5, figures);
  }
}
