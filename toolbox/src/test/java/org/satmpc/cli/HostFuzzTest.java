package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.io.Json;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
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
        new Protocol(
            Study.prepare("stochastic-mpc", HOUSE, TUBE, Progress.NONE).get(), HOUSE, TUBE);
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

  @Test
  void noLineGetsAnInputBeyondALimitOfAnyKind() throws IOException {
    ProblemSpec problem =
        ProblemFile.parse(
            """
            plant: {A: [[0.8, 0.1], [0, 0.7]], B: [[0.2, 0, 0.1], [0, 0.3, 0.1]]}
            noise: {covariance: 0.001}
            limits:
              input:
                min: 0
                max: [10, 10, 4]
                rate: [3, null, null]
                values: [null, null, [0, 1, 4]]
                shared: [{name: supply, row: [1, 1, 1], max: 12}]
              state: {max: 30}
              violation: 0.1
            tube: {method: gaussian, steps: 20}
            controller: {horizon: 5, setpoint: [9, 9]}
            """,
            Path.of("p.yaml"));
    Tube tube = problem.tube().compute();
    Protocol protocol =
        new Protocol(
            Study.prepare("stochastic-mpc", problem, tube, Progress.NONE).get(), problem, tube);
    List<String> seeds =
        Stream.of(
                "'limits': {'input': {'min': [[0, 1, 0], [5, 0, 1]], 'max': [[2, 9, 4], [9, 3,"
                    + " 2]]}}",
                "'price': [[1, -2, 3], [-3, 2, -1]], 'zone': {'min': [4, null], 'max': [6, 7]}",
                "'limits': {'input': {'min': [0, 0, 0], 'max': [10, 10, 4]}}, 'setpoint': [20, 20]",
                "'tuning': {'Q': [1, 2], 'R': 0.1, 'move': 1, 'horizon': 4}, 'price': [0, 0, 0]",
                "'reset': true, 'limits': {'input': {'max': [[8, null, 4], [6, 6, 1]]}}")
            .map(keys -> ("{'state': [3, 2], " + keys + "}").replace('\'', '"'))
            .toList();
    Random random = new Random(1);
    Side min = new Side("min", new double[3]);
    Side max = new Side("max", problem.limits().inputMax());
    double last = 0;
    int answered = 0;
    for (int trial = 0; trial < 3 * TRIALS; trial++) {
      String seed = seeds.get(random.nextInt(seeds.size()));
      String line = trial % 8 == 0 ? seed : FuzzTest.mutated(seed, random);
      JsonNode reply = Json.strict().readTree(protocol.answer(line));
      String said = line + reply;
      assertFalse(reply.path("error").asText().startsWith("The controller failed"), said);
      if (reply.has("error")) {
        continue;
      }
      double[] low = min.take(line, problem.limits());
      double[] high = max.take(line, problem.limits());
      double[] u = Vec.of(3, i -> reply.get("input").get(i).asDouble(Double.NaN));
      assertTrue(IntStream.range(0, 3).allMatch(i -> u[i] >= low[i] && u[i] <= high[i]), said);
      assertTrue(u[2] == 0 || u[2] == 1 || u[2] == 4, said);
      double others = low[1] + (low[2] > 1 ? 4 : Math.ceil(low[2]));
      assertTrue(u[0] + u[1] + u[2] <= Math.max(12, low[0] + others) + 1e-12, said);
      // The rate yields only as far as the other limits force it to.
      double top = Math.max(low[0], Math.min(high[0], 12 - others));
      double forced = Math.abs(Vec.clamp(last, low[0], top) - last);
      assertTrue(Math.abs(u[0] - last) <= Math.max(3, forced) + 1e-12, last + said);
      last = u[0];
      answered++;
    }
    assertTrue(answered > TRIALS / 3);
  }

  /** One side of the moved limits, as the lines that were answered have given it. */
  private static final class Side {
    private final String name;
    private final Deque<double[]> rows = new ArrayDeque<>();

    Side(String name, double[] first) {
      this.name = name;
      rows.add(first);
    }

    double[] take(String line, Limits own) throws IOException {
      JsonNode given = Json.strict().readTree(line).at("/limits/input/" + name);
      if (given.isArray()) {
        double[] now = rows.getFirst();
        rows.clear();
        boolean several = given.valueStream().anyMatch(JsonNode::isArray);
        for (JsonNode row : several ? given : List.of(given)) {
          double[] before = rows.isEmpty() ? now : rows.getLast();
          rows.add(
              Vec.of(3, i -> Vec.clamp(row.path(i).asDouble(before[i]), 0, own.inputMax()[i])));
        }
      }
      return rows.size() > 1 ? rows.removeFirst() : rows.getFirst();
    }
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
