package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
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

/**
 * Plants that are known to ±20% of gain, ±20% of lag and ±1 sample, taken from rest up to a limit.
 */
class ModelSetTest {
  private static final int STEPS = 400;
  private static final double STEP = 30;
  private static final double EPSILON = 0.01;

  private record Lags(double gain, double delay, double... lags) {
    Plant plant(double gainShare, double lagShare, double extraDelay) {
      double[] scaled = Arrays.stream(lags).map(lag -> lag * (1 + lagShare)).toArray();
      Transfer path =
          Transfer.lags(gain * (1 + gainShare), scaled).delayed(Math.max(0, delay + extraDelay));
      return Transfer.continuous(new Transfer[][] {{path}}, List.of(), 1);
    }
  }

  static Stream<Lags> processes() {
    return Stream.of(new Lags(1.5, 2.5, 24, 3), new Lags(1, 4, 15), new Lags(2, 1, 12, 8, 3));
  }

  private static final Limits LIMITS =
      Limits.of(new double[] {-40}, new double[] {60}, EPSILON)
          .withInputRate(10)
          .withOutputBox(new double[] {-Loop.INF}, new double[] {STEP});

  private static Tube tube(Plant plant) {
    return TubeDesign.of(
            plant.withUnmeasured(Disturbances.atInputs(new double[][] {{0.00836}})),
            Loop.diagonal(new double[plant.states()]),
            LIMITS)
        .sensors(Sensors.of(Loop.diagonal(0.033)))
        .method(TubeMethod.GAUSSIAN)
        .lqrWeights(new double[][] {{1}}, new double[][] {{0.001}}, new double[][] {{0.05}})
        .setpoints(new double[] {STEP})
        .compute();
  }

  private static StochasticMpc controller(Tube tube) {
    return StochasticMpc.builder(tube)
        .horizon(30)
        .diagonalWeights(1, 0.001)
        .move(new double[][] {{0.05}})
        .setpoint(STEP)
        .build();
  }

  private record Run(double[] outputs, int guaranteed, int falseClaims) {
    /** With no noise, a claim is false unless the output keeps the margin of its age. */
    static Run of(Plant truth, StochasticMpc mpc, Tube tube, double noise, int steps) {
      RandomGenerator random = new SplittableRandom(1);
      StateSpace space = StateSpace.of(truth, LIMITS);
      Stepper stepper = new Stepper(space);
      double[] state = new double[space.size()];
      double[] output = new double[1];
      double[] outputs = new double[steps];
      int guaranteed = 0;
      int falseClaims = 0;
      mpc.resetToRest(new double[1]);
      for (int k = 0; k < steps; k++) {
        double[] input =
            mpc.calculate(
                new double[] {output[0] + noise * Math.sqrt(0.033) * random.nextGaussian()});
        double[] next = new double[state.length];
        stepper.addStep(state, input, new double[0], next);
        state = next;
        stepper.outputs(state, new double[0], output);
        outputs[k] = output[0];
        guaranteed += mpc.guaranteed() ? 1 : 0;
        double margin = tube.faces().get(0).margin((int) mpc.tubeAge());
        falseClaims += mpc.guaranteed() && output[0] > STEP - margin + 1e-7 ? 1 : 0;
      }
      return new Run(outputs, guaranteed, falseClaims);
    }

    int rise() {
      return IntStream.range(0, STEPS)
          .filter(k -> outputs[k] > 0.9 * STEP)
          .findFirst()
          .orElse(STEPS);
    }
  }

  @ParameterizedTest
  @MethodSource("processes")
  void withNoNoiseNoClaimIsFalseForAnyModelOfTheSet(Lags process) {
    Tube tube = tube(process.plant(0, 0, 0).withUncertainty(0.2, 0.2, 1));
    StochasticMpc mpc = controller(tube);
    assertEquals(8, tube.plant().models().size());
    tube.plant()
        .models()
        .forEach(
            (name, model) -> {
              Run run = Run.of(model, mpc, tube, 0, STEPS);
              assertTrue(run.falseClaims == 0 && run.guaranteed > STEPS / 2, name + ": " + run);
            });
  }

  @Tag("survey")
  @ParameterizedTest
  @MethodSource("processes")
  void atTheCornersAndBetweenThemThePlantComesCalmlyToItsLimit(Lags process) {
    Plant nominal = process.plant(0, 0, 0);
    Tube exact = tube(nominal);
    int nominalRise = Run.of(nominal, controller(exact), exact, 1, STEPS).rise();
    Tube tube = tube(nominal.withUncertainty(0.2, 0.2, 1));
    StochasticMpc mpc = controller(tube);
    RandomGenerator random = new SplittableRandom(2);
    for (int point = 0; point < 16; point++) {
      int corner = point;
      double[] at =
          Vec.of(3, i -> corner < 8 ? 2 * ((corner >> i) & 1) - 1 : random.nextDouble(-1, 1));
      Run run = Run.of(process.plant(0.2 * at[0], 0.2 * at[1], at[2]), mpc, tube, 1, STEPS);
      DoubleSummaryStatistics late =
          Arrays.stream(run.outputs, STEPS - 100, STEPS).summaryStatistics();
      double peak = Arrays.stream(run.outputs).max().orElseThrow();
      long violations = Arrays.stream(run.outputs).filter(output -> output > STEP).count();
      String figures =
          String.format(
              Locale.ROOT,
              "at %s: peak %.2f, %d violations, %d guaranteed, rise %d of %d, rests from %.2f to"
                  + " %.2f",
              Arrays.toString(Vec.of(3, i -> Math.rint(10 * at[i]) / 10)),
              peak,
              violations,
              run.guaranteed,
              run.rise(),
              nominalRise,
              late.getMin(),
              late.getMax());
      assertTrue(violations <= EPSILON * STEPS && peak < 1.03 * STEP, figures);
      assertTrue(
          run.guaranteed >= 0.85 * STEPS && late.getMax() - late.getMin() < 0.03 * STEP, figures);
      // Three lags need so slow a filter that the margin alone is 7% of the step.
      assertTrue(
          process.lags.length > 2
              || (run.rise() <= 3 * nominalRise && late.getAverage() > 0.97 * STEP),
          figures);
    }
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({"'20, -1', 0", "'3, 1, 0', 0.2"})
  void noClaimIsFalseForAnUnstableOrAnIntegratingSet(String denominator, double lags) {
    Transfer path =
        Transfer.of(
            new double[] {lags > 0 ? 0.05 : 2},
            Arrays.stream(denominator.split(",")).mapToDouble(Double::parseDouble).toArray());
    Tube tube =
        tube(
            Transfer.continuous(new Transfer[][] {{path.delayed(1)}}, List.of(), 1)
                .withUncertainty(0.1, lags, 0.5));
    StochasticMpc mpc = controller(tube);
    tube.plant()
        .models()
        .forEach(
            (name, model) -> {
              Run run = Run.of(model, mpc, tube, 0, 2000);
              assertEquals(0, run.falseClaims, name);
              assertTrue(run.guaranteed > 1900, name + ": " + run.guaranteed);
              assertEquals(STEP, run.outputs[1999], 0.05 * STEP, name);
            });
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void slowerLagsKeepTheRatesOfIntegrators(int integrators) {
    DoubleFunction<Plant> plant =
        lag ->
            Transfer.continuous(
                new Transfer[][] {
                  {
                    Transfer.of(
                        new double[] {0.1}, Arrays.copyOf(new double[] {lag, 1}, 2 + integrators))
                  }
                },
                List.of(),
                1);
    Plant corner = plant.apply(20).withUncertainty(0, 0.2, 0).models().get("lags +20%");
    for (int steps : new int[] {20, 200}) {
      double expected = stepResponse(plant.apply(24), steps);
      assertEquals(expected, stepResponse(corner, steps), 0.02 * expected);
    }
  }

  private static double stepResponse(Plant plant, int steps) {
    double[] state = new double[plant.states()];
    for (int k = 0; k < steps; k++) {
      state = Mat.of(plant.a()).beside(Mat.of(plant.b())).times(Vec.join(state, new double[] {1}));
    }
    return Vec.dot(plant.c()[0], state);
  }

  @Test
  void aGainThatCannotHoldEveryModelIsRefusedWithTheModelsName() {
    // x⁺ = 0.5x + bu with u = −1.2x has its pole at −0.7 for b = 1, and at −1.3 for b = 1.5.
    Tube tube =
        TubeDesign.of(
                Plant.discrete(new double[][] {{0.5}}, new double[][] {{1}})
                    .withUncertainty(0.5, 0, 0),
                Loop.diagonal(0.01),
                Limits.of(new double[] {-9}, new double[] {9}, EPSILON)
                    .withStateBox(new double[] {-9}, new double[] {9}))
            .gain(new double[][] {{-1.2}})
            .compute();
    String message =
        assertThrows(NoSolutionException.class, () -> StochasticMpc.builder(tube).build())
            .getMessage();
    assertTrue(message.contains("gain of u1 +50%"), message);
  }

  @Test
  void aStepWithASetAllocatesNothing() {
    StochasticMpc mpc =
        controller(tube(new Lags(1, 4, 15).plant(0, 0, 0).withUncertainty(0.2, 0.2, 1)));
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    double[] reading = new double[1];
    double[] input = new double[1];
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 5; round++) {
      mpc.reset();
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int k = 0; k < 100; k++) {
        reading[0] = STEP * (1 - Math.exp(-k / 20.0));
        mpc.step(reading, input);
      }
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertEquals(0, least);
  }
}
