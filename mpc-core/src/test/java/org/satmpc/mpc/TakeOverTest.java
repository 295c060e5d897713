package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.satmpc.mpc.Loop.INF;

import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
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

class TakeOverTest {
  private static final Limits LIMITS =
      Limits.of(new double[1], new double[] {100}, 0.05)
          .withInputRate(10)
          .withOutputBox(new double[] {-INF}, new double[] {150});

  private static Plant oven(double gain, double input, double... lags) {
    Plant plant =
        Transfer.continuous(
            new Transfer[][] {{Transfer.lags(gain, lags).delayed(2.5)}}, List.of(), 1);
    return plant.around(
        new double[plant.states()], new double[] {input}, new double[] {60 + 1.5 * input});
  }

  private static Tube tube(Plant plant) {
    return TubeDesign.of(
            plant.withUnmeasured(Disturbances.atInputs(new double[][] {{0.005}})),
            Loop.diagonal(new double[plant.states()]),
            LIMITS)
        .sensors(Sensors.of(Loop.diagonal(0.03)))
        .method(TubeMethod.GAUSSIAN)
        .lqrWeights(new double[][] {{1}}, new double[][] {{0.1}}, new double[][] {{1}})
        .steps(1000)
        .compute();
  }

  private static StochasticMpc controller(Tube tube, double q, int horizon, boolean adapts) {
    return StochasticMpc.builder(tube)
        .settings(ControllerSettings.defaults(tube.plant()).withAdaptiveMargins(adapts))
        .horizon(horizon)
        .diagonalWeights(q, 0.1)
        .move(new double[][] {{1}})
        .build();
  }

  /** The true oven, which starts at rest under 40. */
  private static final class Oven {
    private final Stepper stepper = new Stepper(StateSpace.of(oven(1.5, 40, 24, 3), LIMITS));
    private final RandomGenerator random = new SplittableRandom(1);
    private final double noise;
    private double[] state = new double[stepper.space().size()];
    final double[] output = {120};

    Oven(Controller first, double noise, double setpoint) {
      this.noise = noise;
      stepper.space().hold(new double[] {40}, state);
      first.resetToRest(new double[] {40});
      first.setSetpoint(new double[] {setpoint});
    }

    /** Returns the last input. */
    double run(Controller controller, int steps) {
      double[] input = new double[1];
      for (int k = 0; k < steps; k++) {
        controller.step(new double[] {output[0] + noise * random.nextGaussian()}, input);
        double[] next = new double[state.length];
        stepper.addStep(state, input, new double[0], next);
        state = next;
        stepper.outputs(state, new double[0], output);
      }
      return input[0];
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void withTheSameTuningNothingChangesAtAll(boolean hasSet) {
    Tube tube =
        tube(hasSet ? oven(1.5, 40, 24, 3).withUncertainty(0.1, 0, 0) : oven(1.5, 40, 24, 3));
    StochasticMpc steady = controller(tube, 1, 20, true);
    StochasticMpc[] turns = {steady.newInstance(), steady.newInstance()};
    Oven alone = new Oven(steady, 0.5, 150);
    Oven shared = new Oven(turns[0], 0.5, 150);
    for (int turn = 0; turn < 30; turn++) {
      StochasticMpc running = turns[turn % 2];
      assertEquals(alone.run(steady, 7), shared.run(running, 7), 1e-5, "turn " + turn);
      StochasticMpc next = turns[(turn + 1) % 2];
      next.takeOver(running);
      assertEquals(
          List.of(steady.reason(), steady.tubeAge(), steady.tubeExits(), steady.marginScale()),
          List.of(next.reason(), next.tubeAge(), next.tubeExits(), next.marginScale()));
    }
  }

  @Test
  void newWeightsAndANewHorizonKeepThePromiseAndMakeNoBump() {
    Tube tube = tube(oven(1.5, 40, 24, 3));
    StochasticMpc first = controller(tube, 1, 20, false);
    Oven oven = new Oven(first, 0, 150);
    double before = oven.run(first, 200);
    StochasticMpc second = controller(tube, 10, 35, false);
    second.takeOver(first);
    assertEquals(before, oven.run(second, 1), 0.01);
    assertTrue(second.guaranteed());
    assertEquals(201, second.tubeAge());
  }

  @Test
  void aControllerForAnotherOperatingPointGoesOnFromTheSameOutputs() {
    StochasticMpc first = controller(tube(oven(1.5, 40, 24, 3)), 1, 20, false);
    Oven oven = new Oven(first, 0, 140);
    double before = oven.run(first, 200);
    StochasticMpc second = controller(tube(oven(1.3, 70, 20, 5, 2)), 1, 20, false);
    second.takeOver(first);
    assertFalse(second.guaranteed());
    assertEquals(before, oven.run(second, 1), 0.01);
    oven.run(second, 150);
    assertTrue(second.guaranteed());
    assertEquals(140, oven.output[0], 0.01);
    assertThrows(
        IllegalArgumentException.class,
        () -> second.takeOver(StochasticMpc.builder(Loop.TWO_STATE).build()));
  }
}
