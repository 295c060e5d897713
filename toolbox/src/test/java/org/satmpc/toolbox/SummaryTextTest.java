package org.satmpc.toolbox;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.io.Json;

class SummaryTextTest {
  @TempDir Path folder;

  /** One step's noise is 0.1, so the Gaussian margin at ε = 5% is at least 0.164. */
  private Results run(String limits, String simulation, boolean compare) throws IOException {
    return Problem.read(
            Files.writeString(
                folder.resolve("p.yaml"),
                """
                plant: {A: 0.5, B: 0.5, states: [level]}
                noise: {covariance: 0.01}
                limits: {input: {min: -9, max: 9}%s}
                tube: {method: gaussian, gain: -1}
                controller: {R: 0.01, setpoint: 5}
                simulation: {steps: 40, runs: 30, %s}
                """
                    .formatted(limits, simulation)))
        .run(compare);
  }

  @Test
  void theAnswersComeInOrderAndBeforeTheFinePrint() throws IOException {
    try (Results results = run(", state: {max: 5}, violation: 0.05", "initial: 0", false)) {
      String text = results.text();
      assertTrue(
          Pattern.compile(
                  "(?s)reach the set-point.*blocked by level max.*level ends at 4\\.8.*How"
                      + " near.*level max is 5, and has a margin of 0\\.16.*How often.*How"
                      + " robust.*What to change.*Assumes")
              .matcher(text)
              .find(),
          text);
    }
  }

  @Test
  void withNoLimitsNoMoreRunsAreNeeded() throws IOException {
    try (Results results = run("", "initial: 0", false)) {
      String text = results.text();
      assertTrue(
          text.contains("  Yes.") && !text.contains("more runs") && !text.contains("--runs"), text);
      assertEquals("kept", Json.strict().readTree(results.json()).get("verdict").asText());
    }
  }

  @Test
  void theReportHasACloseUpWithTheBaselinesAndShadesOnlyStepsWithNoGuarantee() throws IOException {
    try (Results inside = run(", state: {max: 5}, violation: 0.05", "initial: 0", true);
        Results outside = run(", state: {max: 5}, violation: 0.05", "initial: 90", false);
        Results far = run(", state: {max: 50}, violation: 0.05", "initial: 0", false)) {
      String page = inside.report();
      assertTrue(
          page.contains("At the limits")
              && page.contains("nominal-mpc, outermost 1%")
              && !page.contains("no guarantee in"));
      assertTrue(outside.report().contains("no guarantee in most runs"));
      assertFalse(far.report().contains("At the limits"));
    }
  }
}
