package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.satmpc.cli.Outcome.satmpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Problem files that leave the tube's settings out. */
class ChosenTubeTest {
  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("problem.yaml"), text);
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "A: 1, B: 1e-6|min: -1e6, max: 1e6|markov|1000|an integrating or unstable plant",
        "A: 1.05, B: 1|min: -5, max: 1e20|gaussian|10000|an integrating or unstable plant",
        "A: 0.9, B: 0.1|min: 0, max: 100, rate: 5|markov|1000|under a rate limit",
        "A: 0.9, B: 1|min: -5, max: 5|sampled|200|sampling covers only"
      })
  void runAndTubeSayWhichStepsWereChosenAndWhy(
      String plant, String input, String method, int steps, String why) throws IOException {
    Path problem =
        file(
            """
            plant: {%s}
            noise: {covariance: 0.001}
            limits: {input: {%s}, state: {max: 4}, violation: 0.05}
            controller: {setpoint: 2}
            tube: {method: %s}
            simulation: {runs: 2, steps: 5}
            """
                .formatted(plant, input, method));
    Path stored = folder.resolve("tube.json");
    for (Outcome outcome :
        new Outcome[] {
          satmpc("tube", problem, "-o", stored), satmpc("run", problem, "--tube", stored)
        }) {
      assertEquals(0, outcome.status(), outcome.err());
      String text = outcome.out().replaceAll("\\s+", " ");
      assertTrue(
          text.contains("for " + steps + " steps at a time. Those tube.steps were chosen")
              && text.contains(why),
          text);
    }
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({"-0.05", "0", "2"})
  void withNoStateLimitThereIsNoHeadroom(double pole) throws IOException {
    Path problem =
        file(
            """
            plant: {time: continuous, dt: 1, A: %s, B: 0.05}
            noise: {covariance: 0.01}
            limits: {input: {min: -100, max: 100, rate: 1}}
            simulation: {runs: 2, steps: 5}
            """
                .formatted(pole));
    JsonNode tube = satmpc("tube", problem, "--json", "--out", folder.resolve("tube")).json();
    assertEquals("[0.0][0.0]", tube.get("headroom").toString() + tube.get("rateHeadroom"));
    Outcome run = satmpc("run", problem, "--out", folder.resolve("run"));
    assertEquals(0, run.status(), run.err());
  }

  @Test
  void aTinyDriftCostsNoMargin() throws IOException {
    String text = Files.readString(Path.of("src/test/resources/tube/tiny-drift.yaml"));
    JsonNode with = satmpc("tube", file(text), "--json").json();
    JsonNode without =
        satmpc("tube", file(text.substring(text.indexOf("limits:"))), "--json").json();
    double margin = without.at("/faces/0/ultimateMargin").asDouble();
    assertEquals(margin, with.at("/faces/0/ultimateMargin").asDouble(), 0.02 * margin);
    assertTrue(with.get("steps").isNull());
  }
}
