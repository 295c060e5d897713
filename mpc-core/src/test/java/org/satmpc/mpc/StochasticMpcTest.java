package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.control.Target;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

class StochasticMpcTest {
  private static final Tube TUBE = Loop.TWO_STATE;

  @Test
  void anUnreachableSetpointLeadsToTheTightenedLimitAndSaysSo() {
    Loop loop =
        new Loop(TUBE, StochasticMpc.builder(TUBE).setpoint(28, Loop.FREE).build(), 1, -10, -10);
    Target target = loop.mpc.target().orElseThrow();
    double margin = TUBE.faces().get(0).ultimateMargin();
    assertEquals(30 - 1.01 * margin, target.state()[0], 1e-6);
    assertArrayEquals(target.state(), Loop.next(Loop.PAPER, target.state(), target.input()), 1e-9);
    assertEquals(List.of("x1 max"), target.blockedBy());
    loop.runGuaranteed(100);
    assertEquals(30 - margin, loop.mean(0, 5000), 1.5);
  }

  @Test
  void headroomInTheWayIsNamed() {
    Tube tube = Loop.twoState(Loop.diagonal(1, 1)).headroom(9.8).compute();
    Target target =
        StochasticMpc.builder(tube).setpoint(20, Loop.FREE).build().target().orElseThrow();
    assertEquals(List.of("u1 max (headroom)"), target.blockedBy());
  }

  @Test
  void aSetpointThatIsNoSteadyStateIsProjected() {
    // Steady states lie on x2 = 1.1·x1.
    Target target = StochasticMpc.builder(TUBE).setpoint(10, 0).build().target().orElseThrow();
    assertArrayEquals(new double[] {10 / 2.21, 11 / 2.21}, target.state(), 1e-9);
    assertFalse(target.reachesSetpoint());
    assertEquals(List.of(), target.blockedBy());
    assertTrue(
        StochasticMpc.builder(TUBE)
            .setpoint(10, 11)
            .build()
            .target()
            .orElseThrow()
            .reachesSetpoint());
  }

  @Test
  void thePredictionFollowsTheModelAndTheTubesAge() {
    Loop loop =
        new Loop(TUBE, StochasticMpc.builder(TUBE).setpoint(28, Loop.FREE).build(), 1, 10, 10);
    loop.runGuaranteed(4);
    Prediction prediction = loop.mpc.prediction().orElseThrow();
    assertArrayEquals(loop.mpc.nominalState(), prediction.states()[0], 1e-12);
    for (int i = 0; i < 20; i++) {
      assertArrayEquals(
          Loop.next(Loop.PAPER, prediction.states()[i], prediction.inputs()[i]),
          prediction.states()[i + 1],
          1e-9);
      assertEquals(TUBE.faces().get(0).margin(3 + i), prediction.margins()[i][0]);
      assertTrue(prediction.states()[i][0] <= 30 - prediction.margins()[i][0]);
    }
  }

  @Test
  void tubeExitsShowWhenTheNoiseModelIsWrong() {
    Limits limits =
        Limits.of(new double[] {-10}, new double[] {10}, 0.1)
            .withStateBox(new double[] {-Loop.INF, -Loop.INF}, new double[] {30, Loop.INF});
    Tube tube =
        TubeDesign.of(Loop.PAPER, Loop.diagonal(1, 1), limits)
            .method(TubeMethod.GAUSSIAN)
            .gain(new double[][] {{-0.282, -0.8415}})
            .headroom(8)
            .compute();
    // The error is Gaussian, and Q(Q⁻¹(0.1)/2) = 0.261 once the noise is twice the model's.
    for (double[] scaleAndRate : new double[][] {{1, 0.1}, {2, 0.261}}) {
      StochasticMpc mpc = StochasticMpc.builder(tube).build();
      Random random = new Random(1);
      double[] x = new double[2];
      for (int k = 0; k <= 100_000; k++) {
        x = Loop.next(Loop.PAPER, x, mpc.calculate(x));
        Vec.addScaled(scaleAndRate[0], Vec.of(2, i -> random.nextGaussian()), x);
      }
      assertEquals(100_000, mpc.tubeSteps());
      assertEquals(scaleAndRate[1], mpc.tubeExits() / 1e5, 0.015);
    }
  }

  @Test
  void anUnprovenTubeGuaranteesNothing() {
    StochasticMpc mpc =
        StochasticMpc.builder(
                Loop.twoState(Loop.diagonal(1, 1)).method(TubeMethod.MARKOV_EFFECTIVE).compute())
            .build();
    mpc.calculate(new double[2]);
    assertEquals(Status.OPTIMAL, mpc.status());
    assertFalse(mpc.guaranteed());
  }

  @Test
  void pluginsAreFoundByNameAndOnlyOneClaimsAGuarantee() {
    for (String name : List.of("stochastic-mpc", "Nominal-MPC", "lqr")) {
      Controller controller =
          ControllerProvider.named(name)
              .prepare(TUBE, ControllerSettings.defaults(Loop.PAPER))
              .get();
      assertTrue(controller.calculate(new double[] {1, 1}, new double[2])[0] < 0);
      assertEquals(name.equals("stochastic-mpc"), controller.guaranteed());
      assertEquals(-10, controller.calculate(new double[] {1e300, 1e300})[0], 1e-3);
    }
    assertTrue(
        assertThrows(InvalidProblemException.class, () -> ControllerProvider.named("pid"))
            .getMessage()
            .contains("lqr, nominal-mpc, stochastic-mpc"));
  }

  @Test
  void stepsAndSetpointChangesAllocateNothing() {
    var threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    StochasticMpc mpc = StochasticMpc.builder(TUBE).move(new double[][] {{1}}).build();
    double[][] states = {
      {-10, -10}, {-9, -6}, {Double.NaN, 0}, {1e300, 0}, {60, 70}, {0, 0}, {20, 25}
    };
    double[][] setpoints = {{28, 30}, {-5, 0}};
    double[] input = new double[1];
    double[] state = new double[2];
    long least = Long.MAX_VALUE;
    // Loading classes and compiling allocate on this thread too, but not in every batch.
    for (int batch = 0; batch < 10; batch++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int k = 0; k < 140; k++) {
        mpc.setSetpoint(setpoints[k % 2]);
        mpc.step(states[k % states.length], input);
      }
      // From here, the input stays on its limit for twenty steps.
      mpc.reset();
      mpc.setSetpoint(setpoints[0]);
      Arrays.fill(state, -10);
      for (int k = 0; k < 30; k++) {
        mpc.step(state, input);
        double first = state[0];
        state[0] = 0.89 * first + 0.1 * state[1];
        state[1] = 0.1 * first + 0.89 * state[1] + input[0];
      }
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertEquals(0, least);
  }
}
