package org.satmpc.study;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.model.Progress;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.report.RunReport;
import org.satmpc.report.SummaryJson;
import org.satmpc.report.Terminal;
import org.satmpc.sim.Summary;

/** A safety limit of 0.1% beside a comfort limit of 10%, with the set-point beyond both. */
class OwnVerdictsTest {
  private static final String PROBLEM =
      """
      plant: {A: [[0.8, 0.1], [0, 0.7]], B: [[1, 0], [0, 1]], states: [safety, comfort]}
      noise: {covariance: 0.01}
      limits:
        input: {min: -10, max: 10}
        state: {max: 5, violation: [0.001, 0.1]}
      tube: {method: gaussian, steps: 100}
      controller: {setpoint: [20, 20], R: 0.01, horizon: 3}
      """;

  private static ProblemSpec parse(String text) {
    return ProblemFile.parse(text, Path.of("p.yaml"));
  }

  private static Study run(String text) {
    ProblemSpec problem = parse(text);
    return Study.run(problem, problem.tube().compute(), false, 1, Progress.NONE);
  }

  @Test
  @Tag("survey")
  void eachLimitIsBrokenAsOftenAsItsOwnViolationAllows() {
    try (Study study = run(PROBLEM + "simulation: {runs: 50000, steps: 3}")) {
      assertEquals(List.of("safety", "comfort"), study.limitNames());
      for (Summary part : study.summary().byLimit()) {
        double allowed = part.violation();
        assertTrue(part.violationLowerBound() <= allowed, part.toString());
        assertTrue(part.violationRate() > 0.6 * allowed, part.toString());
        assertTrue(part.guaranteedViolationLowerBound() <= allowed, part.toString());
      }
      assertEquals(0, study.summary().stepsWithoutGuarantee());
    }
  }

  @Test
  void theVerdictIsTheWorstOfTheLimits() throws IOException {
    // Twice the deviation breaks the safety limit in Q(3.09/2) = 6% of runs, less than comfort may.
    try (Study study =
        run(
            PROBLEM.replace("[0.001, 0.1]}", "[0.001, null]}\n  violation: 0.1")
                + "simulation: {runs: 1000, steps: 1, noise: {covariance: [0.04, 0.0025]}}")) {
      JsonNode json = new ObjectMapper().readTree(SummaryJson.of(study));
      assertEquals("broken", json.path("verdict").asText());
      assertEquals("broken", json.path("promise").asText());
      assertEquals(0.001, json.path("violation").asDouble());
      assertEquals("broken", json.at("/limits/0/verdict").asText());
      assertEquals("other limits", json.at("/limits/1/name").asText());
      assertEquals("kept", json.at("/limits/1/verdict").asText());
      String text = Terminal.study(study, true);
      assertTrue(text.contains("each side of safety holds with probability at least 99.9%"), text);
      assertTrue(text.contains("other limits: ε = 10%"), text);
      assertTrue(RunReport.of(study).contains("safety: Violations exceed the allowed 0.1%"));
    }
  }

  @Test
  void adaptingMarginsFollowEachFacesOwnViolation() {
    ProblemSpec problem = parse(PROBLEM.replace("steps: 100", "steps: 100, adapt: true"));
    for (int limit = 0; limit < 2; limit++) {
      StochasticMpc mpc =
          (StochasticMpc)
              Study.prepare("stochastic-mpc", problem, problem.tube().compute(), Progress.NONE)
                  .get();
      double[] input = new double[2];
      mpc.step(new double[2], input);
      double[] reading = input.clone();
      reading[limit] += 0.35;
      mpc.step(reading, input);
      assertEquals(Math.exp(0.02 * (limit == 0 ? 0.999 : 0.9)), mpc.marginScale(), 1e-12);
      assertEquals(1, mpc.tubeExits());
    }
  }

  @Test
  void aLimitWithoutItsOwnNeedsTheCommonViolation() {
    Map.of(
            "[0.001, null]}", "limits.violation is missing",
            "0.1}\n  linear: [{row: [1, 1], max: 9}]", "limits.violation is missing",
            "[0.001, 0.7]}", "limits.state.violation, entry 2, is 0.7",
            "[0.1, 0.1, 0.1]}", "limits.state.violation has 3 entries")
        .forEach(
            (own, cause) -> {
              String message =
                  assertThrows(
                          InvalidProblemException.class,
                          () -> parse(PROBLEM.replace("[0.001, 0.1]}", own)))
                      .getMessage();
              assertTrue(message.contains(cause), message);
            });
  }
}
