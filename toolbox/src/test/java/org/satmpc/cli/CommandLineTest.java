package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.satmpc.cli.Outcome.piped;
import static org.satmpc.cli.Outcome.satmpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.io.Json;
import org.satmpc.pipe.Protocol;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.tube.TubeFile;

class CommandLineTest {
  private static final String TWO_STATE = "../examples/two-state.yaml";

  @TempDir Path folder;

  private Path edited(String... changes) throws IOException {
    String text = Files.readString(Path.of(TWO_STATE));
    for (int i = 0; i < changes.length; i += 2) {
      assertTrue(text.contains(changes[i]), changes[i]);
      text = text.replace(changes[i], changes[i + 1]);
    }
    return Files.writeString(folder.resolve("problem.yaml"), text);
  }

  @Test
  void thePapersMethodWarnsOnceAndPrintsOnlyJson() throws IOException {
    Outcome outcome = satmpc("tube", "../examples/paper.yaml", "--json");
    assertEquals(162.190, outcome.json().get("ultimateRadius").asDouble(), 1e-3);
    assertFalse(outcome.json().get("proven").asBoolean());
    assertEquals(1, outcome.err().lines().count());
    assertTrue(outcome.err().contains("Proposition 2"));
    assertEquals(
        115.5,
        satmpc("tube", "../examples/paper.yaml", "--json", "--method", "MARKOV")
            .json()
            .get("ultimateRadius")
            .asDouble(),
        1);
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'  - [1]'|'  - [1, 2]'|2|plant.B has 2 entries in row 2",
        "covariance: 1|covariance: [1, -1]|2|not positive semidefinite",
        "[0.89, 0.1]|[1.2, 0]|3|not stabilisable",
        "covariance: 1|covariance: 40|3|The tube does not fit",
        "min: [-30, -40]|min: [-30, 23]|3|No steady state",
        "headroom: [7]|gain: [0.282, 0.8415]|3|needs a minus sign",
        "headroom: [7]|headroom: [10]|3|Lower tube.headroom"
      })
  void aBadProblemGetsItsCauseItsStatusAndNoStackTrace(
      String right, String wrong, int status, String cause) throws IOException {
    Outcome outcome = satmpc("run", edited(right, wrong), "--json");
    assertEquals(status, outcome.status(), outcome.err());
    assertTrue(
        outcome.err().contains(cause) && !outcome.err().contains("Exception"), outcome.err());
    assertEquals("", outcome.out());
  }

  @Test
  void badArgumentsAreBadInput() {
    assertEquals(2, satmpc().status());
    assertEquals(2, satmpc("run", TWO_STATE, "--runs", 0).status());
    assertTrue(satmpc("run", "nowhere.yaml").err().contains("no such file"));
    assertTrue(satmpc("--help").out().contains("Examples:"));
    assertTrue(satmpc("--version").out().startsWith("satmpc "));
  }

  @Test
  void aSeedGivesTheSameNumbersOnAnyNumberOfThreads() throws IOException {
    Path problem =
        edited(
            "  steps: 150",
            String.join(
                "\n  ",
                "  steps: 60",
                "noise: {covariance: 9}",
                "setpoints: [{step: 30, setpoint: [-20, null]}]"));
    List<JsonNode> results = new ArrayList<>();
    for (int[] threadsAndSeed : new int[][] {{1, 5}, {7, 5}, {7, 6}}) {
      results.add(
          ((ObjectNode)
                  satmpc(
                          "run",
                          problem,
                          "--json",
                          "--runs",
                          300,
                          "--threads",
                          threadsAndSeed[0],
                          "--seed",
                          threadsAndSeed[1])
                      .json())
              .without(List.of("stepMicros", "seed")));
    }
    assertEquals(results.get(0), results.get(1));
    assertNotEquals(results.get(0), results.get(2));
  }

  @Test
  void aStoredTubeServesItsProblemAndNoOther() throws IOException {
    Path tube = folder.resolve("tube.json");
    assertEquals(0, satmpc("tube", TWO_STATE, "-o", tube).status());
    assertEquals(
        satmpc("run", TWO_STATE, "--json", "--runs", 20).json().get("meanCost"),
        satmpc("run", TWO_STATE, "--json", "--runs", 20, "--tube", tube).json().get("meanCost"));
    Outcome other = satmpc("run", edited("covariance: 1", "covariance: 1.1"), "--tube", tube);
    assertEquals(2, other.status());
    assertTrue(other.err().contains("differs in noise.covariance"), other.err());
  }

  @Test
  void thePipeAnswersEveryLineAndABadOneChangesNothing() throws IOException {
    String first = "{\"state\": [1, 2], \"setpoint\": [28, null]}\n";
    String rest =
        """
        {"state": [2, 5]}\r
        {"state": [null, 2]}
        {"state": [1, 2], "reset": true}\
        """;
    String bad =
        """
        nonsense

        [1]
        {"state": [1], "reset": true}
        {"state": [1, 2], "setpoint": [0, 0], "rest": true}
        """;
    List<String> clean = piped(first + rest, "control", TWO_STATE).out().lines().toList();
    List<String> mixed = piped(first + bad + rest, "control", TWO_STATE).out().lines().toList();
    assertEquals(9, mixed.size());
    assertEquals(clean, mixed.stream().filter(line -> !line.startsWith("{\"error\"")).toList());
    assertEquals(clean.get(0), clean.get(3));
    assertTrue(clean.get(2).contains("\"status\":\"NO_MEASUREMENT\",\"guaranteed\":false"));
    assertEquals("x1 max", Json.strict().readTree(clean.get(0)).at("/target/blockedBy/0").asText());
  }

  @Test
  void theReportIsSelfContainedAndKeepsNamesAsText() throws IOException {
    Path problem =
        edited(
            "name: two-state",
            "name: <script>alert(1)</script>",
            "plant:",
            "plant:\n  states: ['=1+1', '\"><img src=x>']");
    Path out = folder.resolve("new/results");
    assertEquals(0, satmpc("run", problem, "--out", out, "--compare", "--runs", 30).status());
    String html = Files.readString(out.resolve("report.html"));
    assertFalse(
        html.contains("<script")
            || html.contains("<img")
            || html.contains("http")
            || html.contains("NaN"));
    assertTrue(
        html.contains("How often beyond them?")
            && html.indexOf("How often beyond them?") < html.indexOf("<svg")
            && html.contains("&lt;script&gt;")
            && html.contains("nominal-mpc"));
    List<String> csv = Files.readAllLines(out.resolve("trajectories.csv"));
    assertTrue(csv.get(0).startsWith("run,step,'=1+1,\"\"\"><img src=x>\",u1"), csv.get(0));
    assertEquals(1 + 20 * 150, csv.size());
    assertEquals(
        30,
        Json.strict()
            .readTree(out.resolve("summary.json").toFile())
            .at("/baselines/lqr/runs")
            .asInt());
    assertTrue(TubeFile.read(out.resolve("tube.json")).proven());

    assertEquals(
        3, satmpc("run", edited("headroom: [7]", "headroom: [10]"), "--out", out).status());
    assertEquals(html, Files.readString(out.resolve("report.html")));
  }

  @Test
  void theTubeReportHasThePapersThreePlots() throws IOException {
    assertEquals(0, satmpc("tube", "../examples/paper.yaml", "--out", folder).status());
    String html = Files.readString(folder.resolve("report.html"));
    assertTrue(
        html.contains("All three bounds")
            && html.contains("markov-open-loop")
            && html.contains("Effective rate against r_L"));
  }

  @Test
  void theStarterRunsAndIsNeverOverwritten() throws IOException {
    Path file = folder.resolve("mine.yaml");
    assertEquals(0, satmpc("init", file).status());
    JsonNode summary = satmpc("run", file, "--json").json();
    assertEquals("kept", summary.get("verdict").asText());
    assertTrue(summary.at("/target/reachesSetpoint").asBoolean());
    assertEquals(2, satmpc("init", file).status());
    assertEquals(2, satmpc("tube", file, "-o", file).status());
  }

  @Test
  void thePipeSaturatesWhatAPluginReturns() {
    ProblemSpec problem =
        ProblemFile.parse(
            "{plant: {A: 0.5, B: 1}, noise: {covariance: 1}, limits: {input: {min: 1, max: 2},"
                + " violation: 0.1}}",
            folder.resolve("p.yaml"));
    Protocol protocol =
        new Protocol(
            new Controller() {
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
                input[0] = state[0];
                return Status.OPTIMAL;
              }

              @Override
              public void setSetpoint(double[] setpoint) {}

              @Override
              public void reset() {
                throw new IllegalStateException("broken");
              }
            },
            problem,
            problem.tube().compute());
    assertTrue(protocol.answer("{\"state\": [30]}").startsWith("{\"input\":[2.0]"));
    assertTrue(
        protocol
            .answer("{\"state\": [NaN]}")
            .startsWith("{\"input\":[1.0],\"status\":\"RECOVERING\""));
    assertTrue(protocol.answer("{\"state\": [0], \"reset\": true}").startsWith("{\"error\""));
  }
}
