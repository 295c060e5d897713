package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

class HardPlantsTest {
  private static Plant cart(double dt) {
    return Plant.continuous(new double[][] {{0, 1}, {0, 0}}, new double[][] {{0}, {1}}, dt);
  }

  private static Tube cartTube(double dt, int steps) {
    Limits limits =
        Limits.of(new double[] {-2}, new double[] {3}, 0.05)
            .withStateBox(new double[] {-Loop.INF, -1}, new double[] {5, 1});
    return TubeDesign.of(cart(dt), Loop.diagonal(0, 1e-4 * dt), limits)
        .method(TubeMethod.GAUSSIAN)
        .steps(steps)
        .compute();
  }

  @ParameterizedTest
  @CsvSource({
    "1, 0, 1, 0",
    "1, 1, 0, 2",
    "1, 0, 0, 0",
    "1, 1, 1, 1000",
    "0, 1, 1, 0",
    "1e8, 0, 1e-4, 0"
  })
  void singularAndExtremeWeightsStillReachTheSetpoint(
      double position, double speed, double input, double move) {
    Tube tube = cartTube(0.1, 10_000);
    StochasticMpc mpc =
        StochasticMpc.builder(tube)
            .diagonalWeights(new double[] {position, speed}, new double[] {input})
            .move(new double[][] {{move}})
            .setpoint(3, Loop.FREE)
            .build();
    Loop loop = new Loop(tube, mpc, 1, -2, 0);
    loop.runGuaranteed(4000);
    assertEquals(3, loop.mean(0, 1000), 0.2);
  }

  @Test
  void theFirstStepAfterAResetPaysNoMoveCost() {
    Plant plant = Plant.discrete(new double[][] {{0.5}}, new double[][] {{1}});
    Tube tube =
        TubeDesign.of(
                plant, Loop.diagonal(1e-4), Limits.of(new double[] {-100}, new double[] {100}, 0.1))
            .compute();
    // The expected input minimises the cost over 60 free inputs, by its normal equations.
    Mat response = Mat.zeros(60, 60);
    Mat differences = Mat.zeros(59, 60);
    for (int i = 0; i < 60; i++) {
      for (int j = 0; j <= i; j++) {
        response.set(i, j, Math.pow(0.5, i - j));
      }
      if (i > 0) {
        differences.set(i - 1, i, 1);
        differences.set(i - 1, i - 1, -1);
      }
    }
    Mat free = Mat.column(Vec.of(60, i -> 8 * Math.pow(0.5, i + 1)));
    double expected =
        -response
            .t()
            .outer()
            .plus(5, differences.t().outer())
            .solve(response.t().times(free))
            .get(0, 0);
    StochasticMpc mpc =
        StochasticMpc.builder(tube)
            .diagonalWeights(new double[] {1}, new double[] {0})
            .move(new double[][] {{5}})
            .build();
    mpc.calculate(new double[] {-30});
    mpc.reset();
    assertEquals(expected, mpc.calculate(new double[] {8})[0], 0.01 * Math.abs(expected));
  }

  @Test
  void aFastSampledIntegratorRidesItsLimits() {
    Tube tube = cartTube(0.001, 100_000);
    Loop loop =
        new Loop(
            tube,
            StochasticMpc.builder(tube)
                .diagonalWeights(new double[] {10, 1}, new double[] {0.1})
                .setpoint(9, 0)
                .build(),
            1,
            0,
            0);
    loop.runGuaranteed(15_000);
    assertEquals(5, loop.x[0], 0.05);
  }

  @Tag("survey")
  @Test
  void aTimeConstantOfAMillionStepsIsControlled() {
    Plant plant =
        Plant.continuous(new double[][] {{-1e-6, 1e-3}, {0, -5}}, new double[][] {{0}, {5}}, 1);
    Limits limits =
        Limits.of(new double[] {0}, new double[] {2}, 0.1)
            .withStateBox(new double[] {0, -Loop.INF}, new double[] {1000, Loop.INF});
    Tube tube = TubeDesign.of(plant, Loop.diagonal(1e-8, 1e-6), limits).compute();
    Loop loop =
        new Loop(tube, StochasticMpc.builder(tube).setpoint(900, Loop.FREE).build(), 1, 899, 0.9);
    loop.runGuaranteed(15_000);
    assertEquals(900, loop.x[0], 0.02);
  }

  @Test
  void aStronglyUnstablePlantTakesALongHorizon() {
    Plant pendulum =
        Plant.continuous(new double[][] {{0, 1}, {100, 0}}, new double[][] {{0}, {20}}, 0.05);
    Limits limits =
        Limits.of(new double[] {-3}, new double[] {3}, 0.05)
            .withStateBox(new double[] {-0.3, -1}, new double[] {0.3, 1});
    Tube tube = TubeDesign.of(pendulum, Loop.diagonal(1e-7, 1e-5), limits).steps(1000).compute();
    Loop loop =
        new Loop(
            tube, StochasticMpc.builder(tube).horizon(150).setpoint(1, 0).build(), 1, -0.2, -0.5);
    loop.runGuaranteed(200);
    assertEquals(0.3 - 1.01 * tube.faces().get(0).ultimateMargin(), loop.mean(0, 500), 0.002);
  }

  @ParameterizedTest
  @CsvSource({"1e3, 1e-3, 0, 0", "1, 1, 1e6, 300", "1e-4, 1e2, 293, 1e5"})
  void unitsAndOriginDoNotChangeTheClosedLoop(
      double first, double second, double stateOrigin, double inputOrigin) {
    double[] units = {first, second};
    double[] inverse = Vec.reciprocal(units);
    Mat a = Mat.of(Loop.PAPER.a()).scaleRows(units).scaleCols(inverse);
    Mat b = Mat.of(Loop.PAPER.b()).scaleRows(units);
    double[] offset = a.plusIdentity(-1).times(Vec.filled(2, -stateOrigin));
    Vec.addScaled(-inputOrigin, b.t().row(0), offset);
    Function<double[], double[]> moved = x -> Vec.of(2, i -> stateOrigin + units[i] * x[i]);
    Limits limits =
        Limits.of(new double[] {inputOrigin - 10}, new double[] {inputOrigin + 10}, 0.2)
            .withStateBox(moved.apply(new double[] {-30, -40}), moved.apply(new double[] {30, 40}));
    Tube tube =
        TubeDesign.of(
                Plant.discrete(a.toArray(), b.toArray(), offset),
                Loop.diagonal(first * first, second * second),
                limits)
            .headroom(7)
            .compute();
    double[] setpoint = {28, Loop.FREE};
    StochasticMpc mpc =
        StochasticMpc.builder(tube)
            .diagonalWeights(Vec.of(2, i -> inverse[i] * inverse[i]), new double[] {1})
            .setpoint(moved.apply(setpoint))
            .build();
    Loop plain =
        new Loop(
            Loop.TWO_STATE,
            StochasticMpc.builder(Loop.TWO_STATE).setpoint(setpoint).build(),
            1,
            -10,
            -10);
    for (int k = 0; k < 200; k++) {
      double input = mpc.calculate(moved.apply(plain.x))[0];
      plain.runGuaranteed(1);
      assertTrue(mpc.guaranteed());
      assertEquals(plain.u[0], input - inputOrigin, 1e-3, "step " + k);
    }
  }

  @Test
  void limitsWithNoSteadyStateInsideAreNamed() {
    Limits limits =
        Limits.of(new double[] {-1}, new double[] {1}, 0.1)
            .withStateBox(new double[] {5}, new double[] {9});
    Tube tube =
        TubeDesign.of(
                Plant.discrete(new double[][] {{0.5}}, new double[][] {{1}}),
                Loop.diagonal(1e-4),
                limits)
            .compute();
    String message =
        assertThrows(NoSolutionException.class, () -> StochasticMpc.builder(tube).build())
            .getMessage();
    assertTrue(
        message.startsWith("No steady state")
            && message.contains("x1 min")
            && message.contains("u1 max"),
        message);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1.5, 1.5})
  void farFromTheTargetRecoveryBrakesAndHandsBack(double speed) {
    Tube tube = cartTube(0.01, 10_000);
    Loop loop = new Loop(tube, StochasticMpc.builder(tube).horizon(100).build(), 1, -1e5, speed);
    // Full braking is back inside the speed limit after 25 steps at the latest.
    loop.regainWithin(40);
    loop.runGuaranteed(500);
    assertEquals(1, loop.x[1], 0.05);
  }

  @Test
  void anInfiniteSetpointOnAnIntegratorCruisesAtTheSpeedLimit() {
    Tube tube = cartTube(0.1, 10_000);
    Loop loop = new Loop(tube, StochasticMpc.builder(tube).build(), 1, 0, 0);
    loop.runGuaranteed(5);
    loop.mpc.setSetpoint(new double[] {-Loop.INF, Loop.FREE});
    loop.runGuaranteed(100);
    assertEquals(-1, loop.mean(1, 200), 0.05);
  }

  @Test
  void inputsThatCancelEachOtherNeedNoInputWeight() {
    Plant plant = Plant.discrete(new double[][] {{0.9}}, new double[][] {{1, -1}});
    Tube tube =
        TubeDesign.of(
                plant, Loop.diagonal(1e-4), Limits.of(Vec.filled(2, -1), Vec.filled(2, 1), 0.1))
            .compute();
    Loop loop =
        new Loop(
            tube,
            StochasticMpc.builder(tube)
                .diagonalWeights(1, 0)
                .move(Mat.identity(2).toArray())
                .setpoint(2)
                .build(),
            1,
            0);
    loop.runGuaranteed(100);
    assertEquals(2, loop.mean(0, 500), 0.01);
  }

  @Tag("survey")
  @ParameterizedTest
  @EnumSource(names = {"MARKOV", "GAUSSIAN"})
  void aHardPushOnAPendulumEndsThePromiseAndIsCaught(TubeMethod method) {
    Plant plant =
        Plant.continuous(
            new double[][] {{0, 1, 0, 0}, {0, -0.18, 2.67, 0}, {0, 0, 0, 1}, {0, -0.45, 31.2, 0}},
            new double[][] {{0}, {1.82}, {0}, {4.55}},
            0.02);
    Limits limits =
        Limits.of(new double[] {-10}, new double[] {10}, 0.05)
            .withStateBox(
                new double[] {-1, -Loop.INF, -0.3, -Loop.INF},
                new double[] {1, Loop.INF, 0.3, Loop.INF});
    Tube tube =
        TubeDesign.of(plant, Loop.diagonal(1e-8, 1e-5, 1e-8, 1e-5), limits)
            .method(method)
            .steps(500)
            .compute();
    StochasticMpc mpc =
        StochasticMpc.builder(tube)
            .horizon(30)
            .diagonalWeights(new double[] {10, 1, 10, 1}, 0.1)
            .build();
    for (double[] push : new double[][] {{0, 1.94, 0, -3.04}, {0, -3.05, 0, -3.39}}) {
      Loop loop = new Loop(tube, mpc.newInstance(), 1, new double[4]);
      loop.runGuaranteed(10);
      Vec.addScaled(1, push, loop.x);
      for (int k = 0; k < 400; k++) {
        loop.step();
        assertFalse(loop.mpc.guaranteed() && Math.abs(loop.x[2]) > 0.6);
      }
      assertTrue(loop.mpc.guaranteed());
      assertEquals(0, loop.x[2], 0.1);
    }
  }
}
