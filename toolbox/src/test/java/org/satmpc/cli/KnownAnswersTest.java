package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.model.Progress;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.sim.Summary;
import org.satmpc.study.Study;

/** Small problems whose right result is known in closed form, through the command line. */
class KnownAnswersTest {
  @TempDir Path folder;

  private Outcome run(String problem, Object... flags) throws IOException {
    Path file = Files.writeString(folder.resolve("problem.yaml"), problem);
    return Outcome.satmpc(Stream.concat(Stream.of("run", file), Arrays.stream(flags)).toArray());
  }

  private JsonNode target(String problem) throws IOException {
    return run(problem, "--json", "--runs", 1).json().get("target");
  }

  private static double[] numbers(JsonNode list) {
    return list.valueStream().mapToDouble(JsonNode::asDouble).toArray();
  }

  @Tag("survey")
  @ParameterizedTest
  @ValueSource(strings = {"10", "1e3", "1e6", "1e12", "1e20", "inf"})
  void aFarInputLimitDoesNotMoveTheTarget(String limit) throws IOException {
    JsonNode result =
        run(
                """
                plant: {A: 0.9, B: 0.1}
                noise: {covariance: 0.001}
                limits: {input: {min: -%s, max: %s}, state: {max: 4}, violation: 0.05}
                controller: {setpoint: 2}
                simulation: {initial: 0}
                """
                    .formatted(limit, limit),
                "--json")
            .json();
    assertEquals(2, result.at("/target/state/0").asDouble(), 1e-9);
    assertEquals("kept", result.get("promise").asText());
    assertEquals(0, result.get("stepsWithoutGuarantee").asInt());
  }

  @Test
  void aWeightOnASumIsMetAsASum() throws IOException {
    // The steady states are (2u, −u/2), so the sum is 3 at u = 2.
    JsonNode target =
        target(
            """
            plant: {A: [0.9, 0.8], B: [0.2, -0.1]}
            noise: {covariance: 0.0001}
            limits: {input: {min: -10, max: 10}}
            controller: {Q: [[1, 1], [1, 1]], R: 0.01, setpoint: 1.5}
            """);
    assertArrayEquals(new double[] {4, -1}, numbers(target.get("state")), 1e-9);
    assertEquals("not a steady state", target.get("reason").asText());
  }

  @Test
  void opposedInputsRestAsLowAsTheHeadroomAllows() throws IOException {
    JsonNode target =
        target(
            """
            plant: {A: 0.97, B: [[0.03, -0.03]], offset: 0.63}
            noise: {covariance: 0.001}
            limits: {input: {min: 0, max: 20}, state: {min: 19, max: 24}, violation: 0.05}
            tube: {headroom: 3}
            controller: {setpoint: 21, R: 0.01}
            """);
    assertArrayEquals(new double[] {3.03, 3.03}, numbers(target.get("input")), 1e-6);
    assertTrue(target.get("reachesSetpoint").asBoolean());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"0|3.9996|0.0004", "[0, 1]|2.9997|1.0003", "[1, null]|1|3"})
  void spareInputsRestAtTheLeastCostFromTheirSetpoint(String wish, double cheap, double dear)
      throws IOException {
    // The inputs must sum to 4, and share what is missing in inverse proportion to R.
    JsonNode target =
        target(
            """
            plant: {A: 0.9, B: [[0.1, 0.1]]}
            noise: {covariance: 0.0001}
            limits: {input: {min: -10, max: 10}, state: {min: -20, max: 20}, violation: 0.05}
            controller: {setpoint: 4, R: [0.01, 100], inputSetpoint: %s}
            """
                .formatted(wish));
    assertArrayEquals(new double[] {cheap, dear}, numbers(target.get("input")), 1e-6);
  }

  @Tag("survey")
  @Test
  void afterAFailedRenewalTheActuatorGoesOnWorking() throws IOException {
    ProblemSpec problem =
        ProblemFile.parse(
            """
            plant: {A: 1, B: 1}
            noise: {covariance: 1}
            limits: {input: {min: -0.1, max: 0.1}, state: {max: 0}, violation: 10%}
            tube: {method: gaussian, steps: 100, headroom: 0.03}
            simulation: {steps: 1000, runs: 200}
            """,
            Path.of("walk"));
    Summary summary =
        Study.run(problem, problem.tube().compute(), false, 2, Progress.NONE).summary();
    double overall =
        IntStream.rangeClosed(1, 1000).mapToDouble(summary::violationRate).average().orElseThrow();
    assertTrue(summary.stepsWithoutGuarantee() > 0);
    assertTrue(overall < 0.1, "violations on " + overall + " of all steps");
  }

  @Test
  void aStartOutsideBreaksTheLimitsButNotThePromise() throws IOException {
    String problem =
        """
        plant: {A: "[0.89 0.1; 0.1 0.89]", B: [0, 1]}
        noise: {covariance: 1}
        limits: {input: {min: -10, max: 10}, state: {max: [30, null]}, violation: 20%}
        tube: {headroom: 7}
        simulation: {initial: [35, 35], steps: 50}
        """;
    JsonNode result = run(problem, "--json").json();
    assertEquals("broken", result.get("verdict").asText());
    assertEquals("kept", result.get("promise").asText());
    assertTrue(
        run(problem).out().contains("Violations exceed the allowed 20%. The promise is kept"));
  }

  @Tag("survey")
  @ParameterizedTest
  @ValueSource(ints = {3, 100, 5000})
  void aLoopThatDivergedNeverGetsAGoodVerdict(int steps) throws IOException {
    // The input holds this plant only within |x| = 5.
    String problem =
        """
        plant: {A: 1.2, B: 1}
        noise: {covariance: 1e-6}
        limits: {input: {min: -1, max: 1}}
        tube: {steps: 100}
        simulation: {initial: 10, runs: 5}
        """;
    JsonNode result = run(problem, "--json", "--steps", steps).json();
    assertEquals(5, result.get("divergedRuns").asInt());
    assertEquals("broken", result.get("verdict").asText());
    assertEquals("undecided", result.get("promise").asText());
    assertTrue(
        run(problem, "--steps", steps)
            .out()
            .contains("Verdict: The loop diverged in 5 of 5 runs."));
  }

  @Tag("survey")
  @Test
  void aRecordedMeanThatNoInputCanCancelGetsNoPromise() throws IOException {
    // Against a mean of 0.07, the lowest steady state is (0.07 − 0.05)/0.0001 = 200.
    Outcome outcome =
        run(
            """
            plant: {A: 0.9999, B: 1}
            noise: {samples: [1.07, -0.93, -0.93, 1.07]}
            limits: {input: {min: -0.05, max: 0.05}, state: {max: 100}, violation: 20%}
            """);
    assertEquals(3, outcome.status());
    assertTrue(outcome.err().contains("The mean of noise.samples"), outcome.err());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "horizno|Did you mean controller.horizon?",
        "colour|The keys here are type, horizon"
      })
  void aKeyIsSuggestedOnlyForALikelySlip(String key, String advice) throws IOException {
    assertTrue(run("controller: {" + key + ": 1}").err().contains(advice));
  }

  @Test
  void aSetpointThatNewInstancesWillNotGetIsWarnedOfOnce() {
    ProblemSpec problem = ProblemFile.read(Path.of("../examples/flywheel.yaml"));
    StochasticMpc mpc = StochasticMpc.builder(problem.tube().compute()).build();
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    PrintStream original = System.err;
    System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
    try {
      mpc.newInstance();
      assertEquals(0, log.size());
      mpc.setSetpoint(new double[] {500});
      mpc.newInstance();
      mpc.newInstance();
    } finally {
      System.setErr(original);
    }
    assertEquals(
        1,
        log.toString(StandardCharsets.UTF_8)
            .lines()
            .filter(line -> line.contains("builder's set-point"))
            .count());
  }

  @ParameterizedTest
  @CsvSource({"20, 400, 10000", "18.1, 20, 10000", "20, 400, null"})
  void aChosenHeadroomDoesNotBlockASmallDemand(double setpoint, double watts, String max)
      throws IOException {
    // At rest, T = 18 + heat/200.
    String problem =
        """
        plant: {time: continuous, dt: 300, A: -0.0001, B: 5.0e-07, offset: 0.0018, inputs: [heat]}
        noise: {covariance: 0.001}
        limits: {input: {min: 0, max: %s}, state: {min: 17, max: 30}, violation: 0.05}
        controller: {setpoint: 25, R: 1.0e-07}
        simulation: {initial: 19, runs: 50, setpoints: [{step: 0, setpoint: %s}]}
        """
            .formatted(max, setpoint);
    String out = run(problem).out();
    assertTrue(out.contains("headroom") && !out.contains("blocked"), out);
    assertEquals(
        watts,
        target(problem.replace("setpoint: 25", "setpoint: " + setpoint)).at("/input/0").asDouble(),
        1e-6);
  }
}
