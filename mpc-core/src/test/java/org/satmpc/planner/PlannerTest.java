package org.satmpc.planner;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.control.ControllerSettings;
import org.satmpc.loop.Blocks;

class PlannerTest {
  private static final Blocks BLOCKS =
      Blocks.of(
          Blocks.scalar().compute(),
          ControllerSettings.defaults(Blocks.scalar().compute().plant())
              .withR(new double[][] {{0}}));

  private static Planner planner() {
    Planner planner = new Planner(BLOCKS.qp(5), BLOCKS.origin(), BLOCKS.settings());
    planner.beginStep();
    return planner;
  }

  private static double command(Planner planner) {
    double[] command = new double[1];
    planner.command(command);
    return command[0];
  }

  @ParameterizedTest
  @CsvSource({"1, -0.5", "6, -1.5"})
  void withNoInputWeightThePlanIsDeadbeatUpToTheHeadroom(double state, double input) {
    Planner planner = planner();
    planner.observe(new double[] {state}, null);
    assertTrue(planner.anchor());
    planner.follow(true);
    assertEquals(input, command(planner), 2e-3);
  }

  @Test
  void whereHardRowsFailSoftOnesUseTheFullRange() {
    // From 7, even v = −1.5 leaves 2, which is beyond the tightened limit of 1.8.
    Planner planner = planner();
    planner.observe(new double[] {7}, null);
    assertFalse(planner.anchor());
    planner.recover();
    assertEquals(-2, command(planner), 1e-9);
  }

  @Test
  void theNominalStateIgnoresTheMeasurementAndTheOrigin() {
    Planner planner = planner();
    planner.observe(new double[] {6}, null);
    assertTrue(planner.anchor());
    planner.follow(true);
    planner.moveOrigin(new double[] {0.2}, new double[0]);
    planner.observe(new double[] {1.7}, null);
    planner.follow(false);
    assertEquals(1.5, planner.nominalState()[0], 1e-6);
    assertEquals(planner.nominalInput(true)[0] - 0.5 * 0.2, command(planner), 1e-6);
  }

  private static double inputAfterMoves(Planner planner, double... origins) {
    planner.observe(new double[] {6}, null);
    assertTrue(planner.anchor());
    planner.follow(true);
    for (double theta : origins) {
      planner.moveOrigin(new double[] {theta}, new double[0]);
    }
    planner.coast();
    return command(planner);
  }

  @Test
  void aPlanKeepsItsInputsHoweverTheOriginMovesAndHasMoved() {
    double unmoved = inputAfterMoves(planner());
    Planner planner = planner();
    for (double[] origins : new double[][] {{0.2, -0.1}, {}, {0.3}}) {
      assertEquals(unmoved, inputAfterMoves(planner, origins), 1e-12);
      planner.moveOrigin(new double[1], new double[0]);
    }
  }
}
