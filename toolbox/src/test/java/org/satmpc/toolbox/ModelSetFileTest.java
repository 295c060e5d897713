package org.satmpc.toolbox;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.control.Controller;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.io.Json;
import org.satmpc.tube.TubeFile;

class ModelSetFileTest {
  private static final String TANK =
      """
      plant: {dt: 2, transfer: [[{gain: 1, tau: 30, delay: 4}]], %s}
      sensors: {covariance: 0.01}
      disturbances: {unmeasured: {at: inputs, drift: 0.001}}
      limits: {input: {min: 0, max: 40}, output: {max: 20}, violation: 0.05}
      tube: {method: gaussian}
      controller: {Q: 1, R: 0.01, move: 0.5, setpoint: 20}
      simulation: {steps: 60, runs: 18, models: %s}
      """;

  @TempDir Path folder;

  private Problem read(String set, String models) throws IOException {
    return Problem.read(
        Files.writeString(folder.resolve("tank.yaml"), TANK.formatted(set, models)));
  }

  private JsonNode run(String set, String models) throws IOException {
    try (Results results = read(set, models).run(false)) {
      return Json.strict().readTree(results.json());
    }
  }

  @Test
  void theRunsTakeTheCornersInTurnAndTheVerdictIsAboutTheWorst() throws IOException {
    JsonNode json = run("uncertainty: {gain: 20%, timeConstant: 0.2, delay: 2}", "all");
    JsonNode models = json.get("models");
    assertEquals(9, models.size());
    assertTrue(models.has("gain of u1 +20%, lags -20%, delay +1 steps"), models.toString());
    assertTrue(models.has(json.get("worstModel").asText()));
    models.forEach(
        model ->
            assertTrue(
                model.get("violationRate").asDouble() <= json.get("violationRate").asDouble()));
  }

  @Test
  void anAlternativeMayHaveStatesOfItsOwn() throws IOException {
    String set = "alternatives: [{transfer: [[{gain: 1.1, tau: [25, 4], delay: 2}]]}]";
    assertTrue(run(set, "all").get("models").has("alternative 1"));
    assertFalse(run(set, "nominal").has("worstModel"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "uncertainty: {gain: 20} | plant.uncertainty.gain",
        "uncertainty: {delay: -1} | plant.uncertainty.delay",
        "alternatives: [{dt: 1}] | share plant.dt",
        "alternatives: [{uncertainty: {gain: 0.1}}] | not a known key"
      })
  void aBadSetIsRefusedByName(String set, String words) {
    String message =
        assertThrows(InvalidProblemException.class, () -> read(set, "all")).getMessage();
    assertTrue(message.contains(words), message);
  }

  @Test
  void aStoredTubeKeepsTheSetAndItsFilter() throws IOException {
    Problem problem = read("uncertainty: {gain: 30%, timeConstant: 0.3, delay: 4}", "all");
    Path file = folder.resolve("tube.json");
    TubeFile.write(problem.tube(), file);
    assertEquals(
        problem.tube().plant().models().keySet(), TubeFile.read(file).plant().models().keySet());
    Controller fresh = problem.controller();
    Controller stored = problem.withTubeFile(file).controller();
    for (int k = 0; k < 60; k++) {
      double[] reading = {20 * (1 - Math.exp(-k / 12.0))};
      assertArrayEquals(fresh.calculate(reading), stored.calculate(reading), 1e-9);
      assertEquals(fresh.guaranteed(), stored.guaranteed());
    }
  }
}
