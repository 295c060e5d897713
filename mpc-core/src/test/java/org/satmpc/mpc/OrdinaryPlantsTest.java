package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.satmpc.control.Controller;
import org.satmpc.tube.Tube;

/**
 * The controller on ordinary plants, with the default tube and horizon. -Dordinary sets how many.
 */
class OrdinaryPlantsTest {
  private static final int PLANTS = Integer.getInteger("ordinary", 6);
  private static final List<OrdinaryPlant> SAMPLE =
      // A stride of 7 meets every kind of plant, limit and rate early.
      IntStream.range(0, PLANTS).mapToObj(i -> OrdinaryPlant.of(7 * i)).toList();
  private static final List<Tube> TUBES = SAMPLE.parallelStream().map(OrdinaryPlant::tube).toList();

  static IntStream plants() {
    return IntStream.range(0, PLANTS);
  }

  private static double costOverLeast(int index) {
    OrdinaryPlant plant = SAMPLE.get(index);
    Controller controller = plant.controller("stochastic-mpc", TUBES.get(index));
    OrdinaryLoop loop = new OrdinaryLoop(plant, controller, OrdinaryPlant.STEPS, 0, 0);
    assertEquals(OrdinaryPlant.STEPS, loop.guaranteed, index + ": " + plant);
    WholeRunQp run = plant.wholeRun(TUBES.get(index));
    double[] start = new double[plant.size()];
    return run.cost(start, loop.inputs) / run.cost(start, run.solve(start));
  }

  @Test
  void aSetpointStepCostsLittleMoreThanTheLeastWithTheSameMargins() {
    double[] ratios =
        plants().parallel().mapToDouble(OrdinaryPlantsTest::costOverLeast).sorted().toArray();
    String figures = "median " + ratios[PLANTS / 2] + ", worst " + ratios[PLANTS - 1];
    System.out.println("Cost over the least, on " + PLANTS + " ordinary plants: " + figures);
    assertTrue(ratios[0] > 0.999 && ratios[PLANTS / 2] < 1.02 && ratios[PLANTS - 1] < 1.1, figures);
  }

  @ParameterizedTest
  @MethodSource("plants")
  void afterALoadStepItSettlesAsWellAsTheSaturatedLqr(int index) {
    OrdinaryPlant plant = SAMPLE.get(index);
    double load = (index % 4 < 2 ? 0.1 : -0.1) * plant.range();
    Controller mpc = plant.controller("stochastic-mpc", TUBES.get(index));
    Controller lqr = plant.controller("lqr", TUBES.get(index));
    OrdinaryLoop ours = new OrdinaryLoop(plant, mpc, 1200, 1, load);
    OrdinaryLoop theirs = new OrdinaryLoop(plant, lqr, 1200, 1, load);
    // A stall, a cycle and an offset all show as a distance from the set-point beyond the margin.
    double margin =
        TUBES.get(index).faces().stream()
            .mapToDouble(face -> 1.01 * face.ultimateMargin() + face.cushion())
            .sum();
    double allowed =
        1.2 * theirs.miss(plant.setpoint(), 300)
            + (plant.limit()[0] == plant.setpoint()[0] ? margin : 0)
            + plant.sensorDeviation();
    assertTrue(ours.miss(plant.setpoint(), 300) <= allowed, plant.toString());
    assertTrue(ours.guaranteedAndViolated <= 0.05 * 1200, plant.toString());
  }
}
