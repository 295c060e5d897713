package org.satmpc.toolbox;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.control.Controller;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.tube.TubeFile;
import org.satmpc.tube.TubeMethod;

class ProblemTest {
  @TempDir Path folder;

  private Problem lag() throws IOException {
    return Problem.read(
        Files.writeString(
            folder.resolve("lag.yaml"),
            """
            plant: {A: 0.5, B: 1}
            noise: {covariance: 0.01}
            limits: {input: {min: -2, max: 2}, state: {max: 2}, violation: 25%}
            tube: {gain: -0.5, shape: 1, headroom: 0.5}
            controller: {setpoint: 1}
            simulation: {runs: 30, steps: 10}
            """));
  }

  @Test
  void aFileGivesItsTubeAndNewControllers() throws IOException {
    Problem problem = lag();
    // Under deadbeat feedback each error is one step's noise, so the margin is √(0.01/0.25).
    assertEquals(0.2, problem.tube().faces().get(0).margin(1), 1e-9);
    assertSame(problem.tube(), problem.withRuns(5).tube());
    Controller controller = problem.controller();
    assertEquals(0.5, controller.calculate(new double[] {1})[0], 1e-9);
    assertTrue(controller.guaranteed());
    assertFalse(problem.controller().guaranteed());
    assertTrue(problem.pipe().apply("{\"state\": [1]}").contains("\"guaranteed\":true"));
  }

  @Test
  void aChangedCopyLeavesTheProblemAsItWas() throws IOException {
    Problem problem = lag();
    Problem changed = problem.withMethod(TubeMethod.GAUSSIAN).withTubeSteps(50).withRuns(7);
    assertEquals(7, changed.simulate().runs());
    assertEquals(OptionalInt.of(50), changed.tube().steps());
    assertEquals(30, problem.simulate().runs());
    assertEquals(TubeMethod.MARKOV, problem.tube().method());
  }

  @Test
  void aStoredTubeMustBeTheProblems() throws IOException {
    Path file = folder.resolve("tube.json");
    TubeFile.write(lag().tube(), file);
    assertEquals(TubeFile.toJson(lag().tube()), TubeFile.toJson(lag().withTubeFile(file).tube()));
    assertThrows(
        InvalidProblemException.class,
        () -> lag().withTubeFile(file).withMethod(TubeMethod.GAUSSIAN).controller());
  }

  @Test
  void resultsHoldTheBaselinesAndAReport() throws IOException {
    try (Results results = lag().run(true)) {
      assertEquals(
          List.of("stochastic-mpc", "nominal-mpc", "lqr"),
          List.copyOf(results.summaries().keySet()));
      assertTrue(results.report().contains("<svg"));
      assertEquals(1 + 20 * 10, results.trajectories().lines().count());
    }
  }

  @Test
  void theTutorialsLogIsFitted() {
    Path tutorial = Path.of("../examples/tutorial");
    assertEquals(
        "gaussian",
        Problem.read(tutorial.resolve("oven.yaml")).fit(tutorial.resolve("log.csv")).finding());
  }
}
