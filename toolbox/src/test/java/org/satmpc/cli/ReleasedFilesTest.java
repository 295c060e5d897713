package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.satmpc.cli.Outcome.piped;
import static org.satmpc.cli.Outcome.satmpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.io.Json;

/**
 * A problem, its tube, its results and a pipe exchange, as the release 88cb5ce wrote them; and
 * problems with tubes of the later formats.
 */
class ReleasedFilesTest {
  private static final Path FOLDER = Path.of("../prs-tightening/src/test/resources/format-1");
  private static final Path PROBLEM = FOLDER.resolve("problem.yaml");
  private static final Path TUBE = FOLDER.resolve("problem-tube.json");
  private static final Pattern FOLLOWS_THE_INPUTS =
      Pattern.compile(
          "line \\d+/(input|nominalInput|nominalState)/\\d+|(/baselines/[a-z-]+)?/saturationRate|/baselines/nominal-mpc/(violationRate|violationUpperBound|worstStep|recoveringSteps)");

  /**
   * Later releases may add keys. They may give better inputs, which then cost no more. Other
   * numbers may differ by what the QP keeps clear of its limits.
   */
  private static void assertKeeps(String key, JsonNode released, JsonNode present) {
    if (released.isObject()) {
      released
          .properties()
          .forEach(
              e -> assertKeeps(key + "/" + e.getKey(), e.getValue(), present.path(e.getKey())));
    } else if (released.isArray()) {
      assertEquals(released.size(), present.size(), key);
      IntStream.range(0, released.size())
          .forEach(i -> assertKeeps(key + "/" + i, released.get(i), present.get(i)));
    } else if (key.contains("stepMicros")
        || key.endsWith("error")
        || FOLLOWS_THE_INPUTS.matcher(key).matches()) {
      assertEquals(released.getNodeType(), present.getNodeType(), key);
    } else if (key.endsWith("meanCost")) {
      assertTrue(present.asDouble() <= 1.001 * released.asDouble(), key + " is " + present);
    } else if (released.isFloatingPointNumber()) {
      assertTrue(present.isNumber(), key);
      assertEquals(
          released.asDouble(), present.asDouble(), 1e-3 * (1 + Math.abs(released.asDouble())), key);
    } else {
      assertEquals(released, present, key);
    }
  }

  @Test
  void theProblemAndItsStoredTubeGiveTheReleasedResults() throws IOException {
    assertKeeps(
        "",
        Json.strict().readTree(FOLDER.resolve("results.json").toFile()),
        satmpc("run", PROBLEM, "--tube", TUBE, "--compare", "--json", "--threads", 2).json());
  }

  @Test
  void theProblemStillGetsATubeOfItsOwn() throws IOException {
    assertEquals("kept", satmpc("run", PROBLEM, "--json").json().get("verdict").asText());
  }

  @ParameterizedTest
  @CsvSource({
    "2, two-state",
    "2, mixing-tank",
    "2, house",
    "2, wood-berry",
    "3, oven-uncertain",
    "3, two-heaters"
  })
  void aReleasedProblemStillRunsOnItsStoredTube(int format, String name) throws IOException {
    Path folder = FOLDER.resolveSibling("format-" + format);
    JsonNode results =
        satmpc(
                "run",
                folder.resolve(name + ".yaml"),
                "--tube",
                folder.resolve(name + ".json"),
                "--runs",
                2,
                "--json")
            .json();
    assertTrue(
        results.get("stepsWithoutGuarantee").asDouble() < 0.5 * results.get("steps").asInt(),
        results.toString());
  }

  @Test
  void thePipeGivesTheReleasedAnswers() throws IOException {
    List<String> released = Files.readAllLines(FOLDER.resolve("pipe-out.jsonl"));
    List<String> present =
        piped(Files.readString(FOLDER.resolve("pipe-in.jsonl")), "control", PROBLEM, "--tube", TUBE)
            .out()
            .lines()
            .toList();
    assertEquals(released.size(), present.size());
    for (int i = 0; i < released.size(); i++) {
      assertKeeps(
          "line " + (i + 1),
          Json.strict().readTree(released.get(i)),
          Json.strict().readTree(present.get(i)));
    }
  }
}
