package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

class LargePlantTest {
  private static Mat copies(double[][] block, int count) {
    return Collections.nCopies(count, Mat.of(block)).stream()
        .reduce(Mat::blockDiagonal)
        .orElseThrow();
  }

  private static Loop loop(int count) {
    Plant plant =
        Plant.discrete(
            copies(Loop.PAPER.a(), count).toArray(), copies(Loop.PAPER.b(), count).toArray());
    Limits limits =
        Limits.of(Vec.filled(count, -10), Vec.filled(count, 10), 0.2)
            .withStateBox(Vec.filled(2 * count, -30), Vec.filled(2 * count, 30));
    Tube tube =
        TubeDesign.of(plant, Loop.diagonal(new double[2 * count]), limits)
            .method(TubeMethod.GAUSSIAN)
            .gain(new double[count][2 * count])
            .headroom(Vec.filled(count, 7))
            .steps(100)
            .compute();
    return new Loop(
        tube,
        StochasticMpc.builder(tube)
            .horizon(2)
            .setpoint(Vec.of(2 * count, i -> i == 0 ? 20 : i == 1 ? Loop.FREE : 0))
            .build(),
        1,
        Vec.of(2 * count, i -> i < 2 ? -15 : 0));
  }

  /** The large one's blocks and slacks are many times as wide. */
  @Tag("survey")
  @Test
  void twentyFourCopiesOfAPlantAreControlledAsOneIs() {
    Loop one = loop(1);
    Loop many = loop(24);
    int tailSteps = 0;
    for (int k = 0; k < 80; k++) {
      one.runGuaranteed(1);
      many.runGuaranteed(1);
      assertEquals(one.u[0], many.u[0], 1e-3, "step " + k);
      tailSteps +=
          many.mpc.prediction().orElseThrow().activeLimits().stream()
                  .anyMatch(name -> name.endsWith("after the horizon"))
              ? 1
              : 0;
    }
    assertTrue(tailSteps > 0 && tailSteps < 80, "steps with the tail on a limit: " + tailSteps);
  }

  /** A plugin gets all rows at once, with their bounds written out, and its y gives the input. */
  @Test
  void aPluginGivesTheSameInputsAndActiveLimits() {
    StochasticMpc.Builder builder =
        StochasticMpc.builder(Loop.TWO_STATE).horizon(2).setpoint(28, Loop.FREE);
    Loop builtIn = new Loop(Loop.TWO_STATE, builder.build(), 1, -10, -10);
    Loop plugin = new Loop(Loop.TWO_STATE, builder.solver(Loop.PLUGIN).build(), 1, -10, -10);
    int tailSteps = 0;
    for (int k = 0; k < 300; k++) {
      assertEquals(plugin.step(), builtIn.step());
      assertEquals(plugin.u[0], builtIn.u[0], 1e-7, "step " + k);
      List<String> active = builtIn.mpc.prediction().orElseThrow().activeLimits();
      assertEquals(plugin.mpc.prediction().orElseThrow().activeLimits(), active);
      tailSteps += active.stream().anyMatch(name -> name.endsWith("after the horizon")) ? 1 : 0;
    }
    assertTrue(tailSteps > 10 && tailSteps < 290, "steps with the tail on a limit: " + tailSteps);
  }

  @Test
  void warmingUpLeavesTheControllerAsItWas() {
    Loop warm = loop(1);
    Loop cold = loop(1);
    for (int k = 0; k < 3; k++) {
      warm.mpc.warmUp(Duration.ofMillis(20));
      assertEquals(cold.step(), warm.step());
      assertArrayEquals(cold.u, warm.u);
    }
  }
}
