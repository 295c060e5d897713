package org.satmpc.toolbox;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.io.Json;

class RobustnessTest {
  private static final String OVEN =
      """
      plant:
        dt: 10
        inputs: [power]
        outputs: [temperature]
        transfer: [[{gain: 1.5, tau: [240, 30], delay: 25}]]
        operatingPoint: {input: 40, output: 120}
      sensors: {covariance: 0.033}
      disturbances: {unmeasured: {at: inputs, drift: 0.00836}}
      limits: {input: {min: 0, max: 100, rate: 10}, output: {max: 150}, violation: 0.01}
      tube: {method: gaussian, steps: 10000}
      controller: {horizon: 30, Q: 1, R: 0.001, move: 0.05, setpoint: 120}
      """;

  @TempDir Path folder;

  private Results run(String text) throws IOException {
    return Problem.read(Files.writeString(folder.resolve("problem.yaml"), text))
        .withRuns(1)
        .run(false);
  }

  private static JsonNode robustness(Results results) throws IOException {
    return Json.strict().readTree(results.json()).get("robustness");
  }

  @Test
  void bothLoopsOfAnIntegratorHaveTheirClosedForms() throws IOException {
    // With Q = 1 and R = 2 the LQR's gain is 1/2. Under a gain k, the loop is k/(z − 1).
    String problem =
        """
        plant: {time: continuous, dt: 2, A: 0, B: 0.5}
        noise: {covariance: 0.0001}
        limits: {input: {min: -2, max: 2}, state: {max: 2}, violation: 0.25}
        tube: {gain: -0.8, steps: 20}
        controller: {Q: 1, R: 2}
        simulation: {steps: 2}
        """;
    double steps = Math.PI / (4 * Math.asin(0.4)) - 0.5;
    try (Results results = run(problem)) {
      assertArrayEquals(new double[] {0, 2.5}, results.gainMargin(), 1e-6);
      assertEquals(2 * steps, results.delayMargin(), 1e-4);
      assertEquals(2 * steps, robustness(results).get("delay").asDouble(), 1e-4);
      assertEquals(4, robustness(results).at("/offLimits/gain/1").asDouble(), 1e-6);
      assertFalse(results.text().contains("Warning"), results.text());
      assertTrue(results.report().contains("×0 to ×2.5"));
    }
    try (Results results =
        run(problem.replace("continuous, dt: 2, A: 0, B: 0.5", "discrete, dt: 2, A: 1, B: 1"))) {
      assertEquals(steps, results.delayMargin(), 1e-4);
    }
    try (Results results = run(problem.replace("state: {max: 2}, ", ""))) {
      assertFalse(robustness(results).has("onLimits"));
      assertEquals(4, results.gainMargin()[1], 1e-6);
    }
    try (Results results = run(problem.replace("-0.8", "-1.6"))) {
      assertTrue(results.text().contains("thin on the limits: "), results.text());
      assertTrue(results.text().contains("With tube.gain: lqr, the loop bears gains of ×0 to ×4 "));
    }
  }

  @Tag("survey")
  @Test
  void theSimulatedOvenSwingsJustOutsideEachMargin() throws IOException {
    double gain;
    double delay;
    try (Results results = run(OVEN + "simulation: {steps: 2}")) {
      gain = robustness(results).at("/offLimits/gain/1").asDouble();
      delay = robustness(results).at("/offLimits/delay").asDouble();
    }
    assertFalse(swings(0.97 * gain, 0));
    assertTrue(swings(1.03 * gain, 0));
    assertFalse(swings(1, 0.95 * delay));
    assertTrue(swings(1, 1.05 * delay));
  }

  /** Tells whether the power ends up covering half of its range. */
  private boolean swings(double gain, double delay) throws IOException {
    String truth = "{gain: " + 1.5 * gain + ", tau: [240, 30], delay: " + (25 + delay) + "}";
    try (Results results =
        run(OVEN + "simulation: {steps: 3000, plant: {transfer: [[" + truth + "]]}}")) {
      List<String> lines = results.trajectories().lines().toList();
      int column = List.of(lines.get(0).split(",", -1)).indexOf("power");
      DoubleSummaryStatistics power =
          lines.subList(lines.size() - 200, lines.size() - 1).stream()
              .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[column]))
              .summaryStatistics();
      return power.getMax() - power.getMin() > 50;
    }
  }

  @Tag("survey")
  @Test
  void theSettingInAWarningGivesTheMarginsThatItNames() throws IOException {
    String oven = OVEN + "simulation: {steps: 2}";
    assertWidens(
        oven,
        "disturbances.unmeasured.drift multiplied by 0.1 and tube.gain: lqr",
        oven.replace("0.00836", "0.000836").replace("tube: {", "tube: {gain: lqr, "));
    String cessna = Files.readString(Path.of("../examples/cessna.yaml"));
    assertWidens(cessna, "controller.Q multiplied by 0.001", cessna.replace("Q: 1,", "Q: 0.001,"));
  }

  private void assertWidens(String problem, String setting, String changed) throws IOException {
    Matcher advice;
    try (Results results = run(problem)) {
      advice =
          Pattern.compile(
                  "(?s)Warning: .*What to change\\?.* With " + setting + ", [^\\n]* to ×(\\S+) ")
              .matcher(results.text());
      assertTrue(advice.find(), results.text());
    }
    try (Results results = run(changed)) {
      assertFalse(results.text().contains("Warning"), results.text());
      assertEquals(Double.parseDouble(advice.group(1)), results.gainMargin()[1], 0.01);
    }
  }
}
