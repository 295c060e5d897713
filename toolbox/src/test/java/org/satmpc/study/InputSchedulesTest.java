package org.satmpc.study;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.sim.MonteCarlo;
import org.satmpc.sim.Summary;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeFile;

/** Prices, zones and input limits, from a file to the result, under a fixed input. */
class InputSchedulesTest {
  private static final String PLANT =
      """
      plant: {A: 0, B: 1, inputs: [heat], dt: 0.5}
      noise: {covariance: 0}
      """;
  private static final String RANGE = "limits: {input: {min: 0, max: 4}}\n";

  @TempDir Path folder;

  /** Applies 2, and keeps what it is told. */
  private static final class Listener implements Controller {
    double[][] prices = {};
    double[][] max = {};

    @Override
    public int states() {
      return 1;
    }

    @Override
    public int inputs() {
      return 1;
    }

    @Override
    public Status step(double[] state, double[] input) {
      input[0] = 2;
      return Status.FALLBACK;
    }

    @Override
    public void setSetpoint(double[] setpoint) {}

    @Override
    public void reset() {}

    @Override
    public void previewPrices(double[][] rows) {
      prices = rows;
    }

    @Override
    public void setInputLimits(double[][] min, double[][] rows) {
      max = rows;
    }
  }

  private ProblemSpec parse(String text) {
    return ProblemFile.parse(text, folder.resolve("p.yaml"));
  }

  private static ProblemWorld world(ProblemSpec problem) {
    return ProblemWorld.of(problem, problem.tube().compute(), Optional.empty());
  }

  private Summary run(String text) {
    return MonteCarlo.of(world(parse(PLANT + text)), Listener::new).runs(3).steps(4).run();
  }

  @Test
  void everyFormOfPricesGivesTheSameBill() throws IOException {
    Files.writeString(folder.resolve("named.csv"), "time,heat\n0.5,3\n1.5,-1\n");
    Files.writeString(folder.resolve("gaps.csv"), "step,price\n1,3\n2,\n3,-1\n");
    for (String prices :
        List.of(
            "[{step: 1, price: 3}, {step: 3, price: [-1]}]",
            "[[1, 3], [3, -1]]",
            "[0.5, 3, 3, -1]",
            "named.csv",
            "gaps.csv")) {
      Summary summary =
          run(RANGE + "controller: {price: 0.5}\nsimulation: {initial: 0, prices: " + prices + "}");
      assertEquals(2 * (0.5 + 3 + 3 - 1), summary.bill().orElseThrow(), 1e-12, prices);
    }
    assertTrue(run(RANGE).bill().isEmpty());
  }

  @Test
  void theCostHasThePriceAndTheDistanceOutsideTheZone() {
    // The output is 0, and then 2 three times.
    Summary summary =
        run(
            RANGE
                + "controller: {Q: 3, R: 0, price: 0.25, zone: {min: 1, max: 1.5}}\n"
                + "simulation: {initial: 0}");
    assertEquals(0.5 + 3 * (1 + 3 * 0.25) / 4, summary.meanCost(), 1e-12);
  }

  @Test
  void aMovedLimitBindsTheInputOfItsOwnStep() {
    String text =
        RANGE
            + """
            controller: {Q: 0, R: 0, price: 1}
            tube: {gain: 0}
            simulation:
              initial: 0
              preview: true
              prices: [{step: 2, price: 10}]
              limits: [{step: 2, input: {min: 1, max: 1}}, {step: 3, input: {max: 4}}]
            """;
    Summary summary = run(text);
    assertEquals(3, summary.inputViolations());
    assertEquals(2 + 2 + 10 + 20, summary.bill().orElseThrow(), 1e-12);
    Listener listener = new Listener();
    world(parse(PLANT + text)).prepare(listener, 0);
    assertArrayEquals(new double[] {4, 4, 1, 4}, Vec.of(4, k -> listener.max[k][0]));
    assertArrayEquals(new double[] {1, 1, 10, 10}, Vec.of(4, k -> listener.prices[k][0]));
  }

  @Test
  void anInputBetweenItsValuesIsCounted() {
    assertEquals(12, run("limits: {input: {values: [3, 0]}}").inputViolations());
    assertEquals(0, run("limits: {input: {values: [[3, 2, 0]]}}").inputViolations());
  }

  @Test
  void theTubeFileKeepsSharedLimitsAndValues() throws IOException {
    String text =
        """
        plant: {A: 0.5, B: [[1, 1]]}
        noise: {covariance: 0.01}
        limits:
          input:
            min: [null, -1]
            max: [null, 1]
            values: [[0, 1, 2], null]
            shared: [{name: supply, row: [1, 1], max: 2.5}]
        """;
    Path file = folder.resolve("tube.json");
    TubeFile.write(parse(text).tube().compute(), file);
    Tube tube = TubeFile.read(file);
    assertArrayEquals(new double[] {2, 1}, tube.limits().inputMax());
    assertArrayEquals(new double[][] {{0, 1, 2}, {}}, tube.limits().inputValues());
    assertEquals("supply", tube.limits().sharedInputs().get(0).name());
    parse(text).tube().requireMatch(tube);
    refused(
        "limits.input.shared", () -> parse(text.replace("2.5", "2.4")).tube().requireMatch(tube));
    refused(
        "limits.input.values",
        () -> parse(text.replace("0, 1, 2", "0, 2")).tube().requireMatch(tube));
  }

  @Test
  void badInputNamesItsCause() {
    Map.of(
            "limits: {input: {values: [1]}}",
            "at least 2 different",
            "limits: {input: {values: [[0, 1], [0, 1]]}}",
            "values has 2 entries",
            "limits: {input: {min: -1, values: [0, 1]}}",
            "must be the input's min and max",
            "limits: {input: {values: [null]}}",
            "min is missing",
            "limits: {input: {min: 0, max: 1, shared: [{row: 1, min: 2}]}}",
            "no room",
            RANGE + "simulation: {limits: [{step: 1, input: {max: 5}}]}",
            "within limits.input",
            RANGE + "simulation: {limits: [{step: 1, input: {min: 2, max: 1}}]}",
            "no value",
            "limits: {input: {values: [0, 4]}}\n"
                + "simulation: {limits: [{step: 1, input: {min: 1, max: 2}}]}",
            "none of limits.input.values",
            RANGE + "simulation: {prices: [[0, 1, 2], [1, 1, 2]]}",
            "has 3 columns",
            RANGE + "simulation: {prices: [{step: 1}]}",
            "price is missing")
        .forEach((text, cause) -> refused(cause, () -> parse(PLANT + text)));
  }

  private static void refused(String cause, Executable action) {
    String message = assertThrows(InvalidProblemException.class, action).getMessage();
    assertTrue(message.contains(cause), message);
  }
}
