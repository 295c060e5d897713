package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.filter.CovarianceRoot;
import org.satmpc.filter.Observed;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/** Two lags in a row, with the second one measured and a load at the input. */
class SensorsTest {
  private static final double[][] A = {{0.8, 0}, {0.3, 0.7}};
  private static final Plant PLANT =
      Plant.discrete(A, new double[][] {{0.2}, {0}})
          .withOutputs(new double[][] {{0, 1}})
          .withUnmeasured(Disturbances.atInputs(new double[][] {{1e-4}}));
  private static final Limits LIMITS =
      Limits.of(new double[] {0}, new double[] {10}, 0.05)
          .withOutputBox(new double[] {-Loop.INF}, new double[] {6});
  private static final Tube TUBE = tube(1e-3);

  private final double[] x = new double[2];
  private final double[] u = new double[1];
  private DoubleUnaryOperator actuator = input -> input;

  private static Tube tube(double sensorVariance) {
    return TubeDesign.of(PLANT, Loop.diagonal(1e-4, 0), LIMITS)
        .sensors(Sensors.of(Loop.diagonal(sensorVariance)))
        .headroom(1)
        .compute();
  }

  private static Controller controller(String name, Tube tube) {
    Controller controller =
        ControllerProvider.named(name)
            .prepare(tube, ControllerSettings.defaults(PLANT).withMove(new double[][] {{1}}))
            .get();
    controller.setSetpoint(new double[] {4});
    return controller;
  }

  private void advance(double input) {
    x[1] = 0.3 * x[0] + 0.7 * x[1];
    x[0] = 0.8 * x[0] + 0.2 * actuator.applyAsDouble(input);
  }

  private Status step(Controller controller, double reading) {
    Status status = controller.step(new double[] {reading}, u);
    assertTrue(u[0] >= 0 && u[0] <= 10);
    advance(u[0]);
    return status;
  }

  private void run(Controller controller, int steps) {
    for (int k = 0; k < steps; k++) {
      step(controller, x[1]);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"stochastic-mpc", "nominal-mpc", "lqr"})
  void noOffsetRemainsWithALoadAWrongGainOrANonlinearPlant(String name) {
    for (DoubleUnaryOperator world :
        List.<DoubleUnaryOperator>of(
            v -> v - 2, v -> 1.3 * v, v -> 0.7 * v, v -> 2.5 * Math.sqrt(v))) {
      actuator = world;
      Controller controller = controller(name, TUBE);
      run(controller, 400);
      assertEquals(4, x[1], 4e-3);
      assertEquals(4 - u[0], controller.disturbanceEstimate()[0], 1e-3);
      assertEquals(name.equals("stochastic-mpc"), controller.guaranteed());
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 0})
  void aColdStartClaimsNothingUntilTheFilterHasSettled(double sensorVariance) {
    Controller controller = controller("stochastic-mpc", tube(sensorVariance));
    Arrays.fill(x, 3);
    run(controller, 2);
    assertFalse(controller.guaranteed());
    run(controller, 100);
    assertTrue(controller.guaranteed());
    assertArrayEquals(new double[] {4, 4}, controller.estimate(), 1e-3);
  }

  @Test
  void aDeclaredStateIsGuaranteedAtOnce() {
    Controller controller = controller("stochastic-mpc", TUBE);
    controller.resetToRest(new double[] {3});
    Arrays.fill(x, 3);
    run(controller, 1);
    assertTrue(controller.guaranteed());
    assertArrayEquals(new double[] {3, 3}, controller.estimate(), 1e-9);
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, 5, 1e300})
  void aLostOrWildReadingEndsThePromiseForAWhile(double reading) {
    Controller controller = controller("stochastic-mpc", TUBE);
    run(controller, 100);
    for (int k = 0; k < 3; k++) {
      assertEquals(Double.isNaN(reading), step(controller, reading) == Status.NO_MEASUREMENT);
      assertFalse(controller.guaranteed());
    }
    run(controller, 200);
    assertTrue(controller.guaranteed());
    assertEquals(4, x[1], 4e-3);
  }

  @Test
  void theHandOverFromManualControlHasNoBump() {
    actuator = input -> input - 2;
    Controller controller = controller("stochastic-mpc", TUBE);
    for (int k = 0; k < 300; k++) {
      controller.setApplied(new double[] {6});
      controller.setSetpoint(new double[] {k < 299 ? 1 : 4});
      controller.step(new double[] {x[1]}, u);
      assertTrue(k < 200 || controller.guaranteed());
      advance(6);
    }
    assertEquals(6, u[0], 1e-3);
    run(controller, 1);
    assertTrue(controller.guaranteed());
    assertEquals(6, u[0], 1e-3);
  }

  @Test
  void theTimeVaryingFilterIsTheTextbookOneOnTheSensorsThatArePresent() {
    Mat a = Mat.of(A);
    Mat c = Mat.of(new double[][] {{1, 2}, {0, 1}, {1, -1}});
    Mat v = Mat.of(new double[][] {{2, 1, 0.5}, {1, 3, 0}, {0.5, 0, 1}});
    Mat w = Mat.diagonal(0.5, 0);
    CovarianceRoot filter =
        new CovarianceRoot(new Observed(a, c, w, v, new int[3], new double[] {1, 1}, List.of(), 2));
    filter.set(Mat.identity(2).toArray(), 10);
    Mat p = Mat.identity(2).times(100);
    RandomGenerator random = new SplittableRandom(1);
    for (int k = 0; k < 20; k++) {
      int lost = k % 4;
      double[] misses = Vec.of(3, i -> i == lost ? Double.NaN : random.nextGaussian());
      int[] present = IntStream.range(0, 3).filter(i -> i != lost).toArray();
      Mat rows = c.pickRows(present);
      Mat gain =
          p.times(rows.t())
              .times(rows.t().around(p).plus(v.pickRows(present).pickCols(present)).inverse());
      double[] correction = new double[2];
      filter.correct(misses, correction, new double[3], new double[3]);
      assertArrayEquals(
          gain.times(Vec.of(present.length, i -> misses[present[i]])), correction, 1e-9);
      p = a.t().around(p.minus(gain.times(rows).times(p))).plus(w);
      filter.predict();
    }
  }

  @Test
  void noStepAllocates() {
    Controller controller = controller("stochastic-mpc", TUBE);
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    double[] reading = new double[1];
    long least = Long.MAX_VALUE;
    for (int pass = 0; pass < 4; pass++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      controller.reset();
      for (int k = 0; k < 300; k++) {
        reading[0] = k == 100 ? Double.NaN : k == 200 ? 9 : x[1];
        controller.setApplied(u);
        controller.step(reading, u);
        advance(u[0]);
      }
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertEquals(0, least);
  }

  @Test
  void switchingBetweenControllersThatAreAllSteppedHasNoBump() {
    Plant wrong =
        Plant.discrete(A, new double[][] {{0.3}, {0}})
            .withOutputs(new double[][] {{0, 1}})
            .withUnmeasured(Disturbances.atInputs(new double[][] {{1e-4}}));
    List<Controller> both =
        List.of(
            controller("stochastic-mpc", TUBE),
            controller(
                "stochastic-mpc",
                TubeDesign.of(wrong, Loop.diagonal(1e-4, 0), LIMITS)
                    .sensors(Sensors.of(Loop.diagonal(1e-3)))
                    .headroom(1)
                    .compute()));
    for (int k = 0; k < 302; k++) {
      double[] input =
          both.stream()
              .map(each -> each.calculate(new double[] {x[1]}))
              .toList()
              .get(k < 300 ? 0 : 1);
      both.forEach(each -> each.setApplied(input));
      advance(input[0]);
      assertTrue(k < 299 || Math.abs(input[0] - 4) < 1e-3);
    }
    assertTrue(both.get(1).guaranteed());
  }

  @Test
  void aNewControllerThatWasWarmedUpIsAsNewToTheLastBit() {
    Plant plant =
        Plant.discrete(A, new double[][] {{0.2}, {0}})
            .withOutputs(new double[][] {{0, 1}})
            .withDelays(2)
            .withMeasured(List.of("feed"), new double[][] {{0.1}, {0}}, new double[1][1])
            .withUnmeasured(Disturbances.atInputs(new double[][] {{1e-4}}))
            .around(new double[] {2, 2}, new double[] {2});
    Tube tube =
        TubeDesign.of(plant, Loop.diagonal(1e-4, 0), LIMITS.withInputRate(1))
            .sensors(Sensors.of(Loop.diagonal(1e-3)))
            .method(TubeMethod.GAUSSIAN)
            .steps(100)
            .compute();
    StochasticMpc warm = StochasticMpc.builder(tube).move(new double[][] {{1}}).setpoint(5).build();
    StochasticMpc cold = warm.newInstance();
    warm.setDisturbance(new double[] {0.5});
    cold.setDisturbance(new double[] {0.5});
    warm.warmUp(Duration.ofMillis(50));
    assertFalse(warm.guaranteed());
    assertEquals(cold.target().toString(), warm.target().toString());
    double[] other = new double[1];
    for (int k = 0; k < 100; k++) {
      assertArrayEquals(cold.estimate(), warm.estimate());
      assertArrayEquals(cold.nominalState(), warm.nominalState());
      assertEquals(cold.tubeSteps(), warm.tubeSteps());
      assertEquals(warm.step(new double[] {x[1]}, other), step(cold, x[1]));
      assertArrayEquals(u, other);
      assertEquals(cold.guaranteed(), warm.guaranteed());
    }
  }

  /** A valve with a lag fills a tank, whose level is measured. An unknown draw may act on it. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anIntegratorAtRestTakesItsLevelFromTheReading(boolean hasLoad) {
    Plant bare =
        Plant.discrete(
                new double[][] {{0.8, 0}, {0.3, 1}},
                new double[][] {{0.2}, {0}},
                new double[] {0, -1.5})
            .withOutputs(new double[][] {{0, 1}});
    Plant plant =
        hasLoad ? bare.withUnmeasured(Disturbances.atInputs(new double[][] {{1e-6}})) : bare;
    Tube tube =
        TubeDesign.of(
                plant,
                Loop.diagonal(1e-4, 1e-4),
                Limits.of(new double[] {0}, new double[] {10}, 0.05)
                    .withOutputBox(new double[] {0}, new double[] {5000}))
            .sensors(Sensors.of(Loop.diagonal(1e-2)))
            .steps(1000)
            .compute();
    StochasticMpc mpc = StochasticMpc.builder(tube).setpoint(4000).build();
    // The level stands still at a flow of 5, so an input of 7 means a draw of 2.
    double input = hasLoad ? 7 : 5;
    mpc.resetToRest(new double[] {input});
    assertEquals(input, mpc.calculate(new double[] {4000})[0], 1e-6);
    assertArrayEquals(new double[] {5, 4000}, mpc.estimate(), 1e-6);
    assertFalse(mpc.guaranteed(), "one reading is noisier than the settled estimate");
    for (int k = 0; k < 100; k++) {
      assertEquals(input, mpc.calculate(new double[] {4000})[0], 1e-6);
    }
    assertTrue(mpc.guaranteed());
  }
}
