package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.satmpc.cli.Outcome.satmpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.io.Json;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;

class SensorsCommandTest {
  private static final String TCLAB = "../examples/tclab.yaml";

  @TempDir Path folder;

  @Test
  void thePipeTakesReadingsAnAppliedInputAndAnEstimate() throws IOException {
    String lines =
"""
{"measurement": [23, 23]}
{"measurement": [23, 23], "reset": true, "estimate": [23, 23, 23, 23], "applied": [0, 0]}
{"measurement": [23, 23], "estimate": "rest", "applied": [0, 0]}
{"measurement": [23, 23], "reset": true, "estimate": [23, 23, null, 23]}
{"state": [23, 23]}
{"state": [23, null]}
{"state": [23, 23], "reset": true, "estimate": "rest", "applied": [0, 0]}
{"state": [23, 23], "applied": [0, 0]}
{"state": [23, 23, 23, 23]}
""";
    List<JsonNode> replies = new ArrayList<>();
    for (String line : Outcome.piped(lines, "control", TCLAB).out().lines().toList()) {
      replies.add(Json.strict().readTree(line));
    }
    assertEquals(
        List.of("false", "true", "error", "error", "true", "false", "true", "true", "error"),
        replies.stream().map(reply -> reply.path("guaranteed").asText("error")).toList());
    assertEquals(
        List.of("filter-settling", "", "no-measurement"),
        Stream.of(0, 1, 5).map(i -> replies.get(i).path("reason").asText()).toList());
    assertEquals(23, replies.get(6).at("/estimate/0").asDouble(), 1e-9);
    assertEquals(2, replies.get(6).get("disturbanceEstimate").size());
    assertEquals(40, replies.get(6).at("/target/output/0").asDouble(), 1e-6);
  }

  @Test
  void aRunShowsEstimatesAndItsTrajectoryCanBeFitted() throws IOException {
    assertEquals(
        0,
        satmpc("run", "../examples/mixing-tank.yaml", "--runs", 1, "--steps", 140, "--out", folder)
            .status());
    String page = Files.readString(folder.resolve("report.html"));
    assertTrue(
        Stream.of("Error in the estimate of level", "hot disturbance", "cushion", "in the sensors")
            .allMatch(page::contains));
    // The table holds true outputs, so the sensors seem exact.
    JsonNode fit =
        satmpc("fit", "../examples/mixing-tank.yaml", folder.resolve("trajectories.csv"), "--json")
            .json();
    assertTrue(fit.at("/sensors/0/interval/1").asDouble() < 0.0025);
    String sections =
        satmpc("fit", "../examples/mixing-tank.yaml", folder.resolve("trajectories.csv")).out();
    ProblemSpec pasted =
        ProblemFile.parse(
            sections.replace("    drift", "    at: inputs\n    drift")
                + "plant: {A: [0.5, 0.5], B: [1, 1]}\n"
                + "limits: {input: {min: [0, 0], max: 1}, violation: 0.1}",
            folder.resolve("p.yaml"));
    assertEquals(
        1,
        pasted.plant().unmeasured().orElseThrow().drift()[0][0]
            / fit.at("/drift/0/interval/1").asDouble(),
        0.01);
  }

  @Test
  void thePipeTakesForecastsAndMovedLimits() throws IOException {
    String start =
        "{\"measurement\": 17, \"reset\": true, \"estimate\": [17, 14], \"applied\": 3, ";
    String lines =
        Stream.of(
                "\"disturbance\": 2",
                "\"disturbance\": [[2], [2], [-9]]",
                "\"limits\": {\"state\": {\"max\": [30, 30]}}, \"disturbance\": 20",
                "\"limits\": {\"output\": {\"min\": [[16], [20]]}}, \"disturbance\": 2",
                "\"limits\": {\"output\": {\"min\": 24}}",
                "\"limits\": {\"output\": {\"min\": 16}}, \"disturbance\": null")
            .map(rest -> start + rest + "}\n")
            .collect(Collectors.joining());
    List<JsonNode> replies = new ArrayList<>();
    for (String line :
        Outcome.piped(lines, "control", "../examples/house.yaml").out().lines().toList()) {
      replies.add(Json.strict().readTree(line));
    }
    assertEquals(
        List.of("true", "true", "error", "true", "false", "false"),
        replies.stream().map(reply -> reply.path("guaranteed").asText("error")).toList());
    // At rest, 1.6·heater = 0.35·(room − outside).
    assertEquals(
        0.35 / 1.6 * (replies.get(0).at("/target/output/0").asDouble() - 2),
        replies.get(0).at("/target/input/0").asDouble(),
        1e-6);
    assertTrue(
        replies.get(3).at("/input/0").asDouble() > replies.get(0).at("/input/0").asDouble() + 0.1);
  }
}
