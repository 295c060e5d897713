package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.io.Json;
import org.satmpc.model.Progress;
import org.satmpc.pipe.Protocol;
import org.satmpc.problem.FuzzTest;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.study.Study;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeFile;
import org.satmpc.tube.TubeMethod;

class HostFuzzTest {
  private static final int TRIALS = Integer.getInteger("trials", 400);
  private static final ProblemSpec HOUSE = ProblemFile.read(Path.of("../examples/house.yaml"));
  private static final Tube TUBE = HOUSE.tube().method(TubeMethod.GAUSSIAN).steps(20).compute();

  @Test
  void everyLineGetsAnInputWithinTheLimitsOrAnErrorThatIsNoFault() throws IOException {
    Protocol protocol =
        new Protocol(Study.prepare("stochastic-mpc", HOUSE, TUBE, Progress.NONE).get(), HOUSE);
    List<String> seeds =
        List.of(
            "{\"measurement\": [17], \"setpoint\": [[18], [19]], \"disturbance\": [[2], [3]],"
                + " \"limits\": {\"output\": {\"min\": [[16], [17]], \"max\": [24]}}}",
            "{\"state\": 17, \"reset\": true, \"estimate\": [17, 14], \"applied\": [3]}");
    Random random = new Random(1);
    int answered = 0;
    for (int trial = 0; trial < 3 * TRIALS; trial++) {
      String line = FuzzTest.mutated(seeds.get(trial % 2), random);
      JsonNode reply = Json.strict().readTree(protocol.answer(line));
      assertTrue(
          reply.has("error")
              ? !reply.get("error").asText().startsWith("The controller failed")
              : Math.abs(reply.at("/input/0").asDouble(-1) - 5) <= 5,
          line + reply);
      answered += reply.has("error") ? 0 : 1;
    }
    assertTrue(answered > TRIALS / 20);
  }

  @Tag("survey")
  @Test
  void aChangedTubeFileIsRefusedOrIsTheSameTube(@TempDir Path folder) throws IOException {
    String text = TubeFile.toJson(TUBE);
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < TRIALS / 4; trial++) {
      Path file =
          Files.write(
              folder.resolve("tube.json"),
              FuzzTest.mutated(text, random).getBytes(StandardCharsets.UTF_8));
      try {
        assertEquals(text, TubeFile.toJson(TubeFile.read(file)));
      } catch (InvalidProblemException clean) {
        refused++;
      }
    }
    assertTrue(refused > TRIALS / 8);
  }

  @Test
  void writingKeepsPermissionsFollowsADanglingLinkAndKnowsTheStandardOutput(@TempDir Path folder)
      throws IOException {
    assertEquals(
        3,
        Outcome.satmpc("tube", "../examples/paper.yaml", "-o", "-").json().get("format").asInt());
    org.junit.jupiter.api.Assumptions.assumeTrue(
        folder.getFileSystem().supportedFileAttributeViews().contains("posix"));
    Path link = Files.createSymbolicLink(folder.resolve("link.json"), Path.of("real.json"));
    TubeFile.write(TUBE, link);
    var mode = java.nio.file.attribute.PosixFilePermissions.fromString("rw-r-----");
    Files.setPosixFilePermissions(folder.resolve("real.json"), mode);
    TubeFile.write(TUBE, link);
    assertTrue(Files.isSymbolicLink(link));
    assertEquals(mode, Files.getPosixFilePermissions(folder.resolve("real.json")));
  }
}
