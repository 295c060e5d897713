package org.satmpc.problem;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.NavigableMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.FileNames;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.model.StateLimit;
import org.satmpc.tube.TubeFile;

class ProblemFileTest {
  static final String EVERY_KEY =
      """
      name: all
      plant: {time: continuous, dt: 0.1, A: [[-1, 1], [0, -2]], B: [0, 1], offset: [0, 0.5], states: [y, no], inputs: [on]}
      noise: {covariance: [0.01, 0.02], distribution: student-t, dof: 4}
      limits:
        input: {min: [0], max: [10]}
        state: {min: [-5, null], max: [5, inf]}
        linear:
        - {name: sum, row: [1, 1], min: -9, max: 9}
        violation: 5%
        risk: each
      tube: {method: sampled, gain: [-1, -1], shape: 2, headroom: [1], steps: 50, confidence: 0.99}
      controller: {type: lqr, horizon: 5, Q: "[1 0; 0 2]", R: 3, move: 4, setpoint: [1, null], solver: osqp, maxIterations: 9, maxMicros: 50}
      simulation:
        initial: [0, 1]
        steps: 1e2
        runs: 7
        seed: 3
        setpoints: [{step: 4, setpoint: [2, null]}]
        noise: {distribution: impulse, rate: 0.5}
        plant: {B: [[0], [2]]}
      """;

  private static ProblemSpec parse(String text) {
    return ProblemFile.parse(text, Path.of("p.yaml"));
  }

  private static String refusal(String text) {
    return assertThrows(InvalidProblemException.class, () -> parse(text)).getMessage();
  }

  @Test
  void everyKeyIsRead() {
    ProblemSpec problem = parse(EVERY_KEY);
    assertEquals(List.of("y", "no"), problem.plant().stateNames());
    assertEquals(Math.exp(-0.2), problem.plant().a()[1][1], 1e-15);
    assertEquals(0.05, problem.limits().violation());
    assertEquals(
        List.of("y", "sum"),
        problem.limits().stateLimits(problem.plant()).stream().map(StateLimit::name).toList());
    assertArrayEquals(new double[][] {{1, 0}, {0, 2}}, problem.settings().q());
    assertArrayEquals(new double[] {1, Double.NaN}, problem.settings().setpoint());
    assertEquals(Duration.ofNanos(50_000), problem.settings().timeBudget().orElseThrow());
    Simulation simulation = problem.simulation();
    assertEquals(100, simulation.steps());
    assertEquals(1 - Math.exp(-0.2), simulation.plant().b()[1][0], 1e-15);
    assertEquals(Noise.Law.IMPULSE, simulation.noise().law());
    assertEquals(0.02, simulation.noise().covariance()[1][1]);
  }

  @Test
  void otherSpellingsAndFilesGiveTheCleanFilesTube(@TempDir Path temporary) throws IOException {
    Path folder = Files.createDirectory(FileNames.resolve(temporary, "modèle un"));
    Files.writeString(FileNames.resolve(folder, "é A.csv"), "\uFEFFA\r\n0,89;0,1\r\n0,1;0,89\r\n");
    String text =
        """
        PLANT: {a: é A.csv, b: "[0 1]'", Time: Discrete}
        Noise: {Covariance: [1, 1]}
        limits:
          input: &ten {min: -1e1, MAX: 10}
          state: {<<: *ten, min: -30, max: [30, 3e1]}
          violation: 20 %
        tube:
          method: Markov_Effective
          gain: [-.282 -.8415]
          shape: [3.54, .67; .67, 3.51]
          headroom: 10
        """;
    Path file =
        Files.writeString(
            folder.resolve("p.yaml"), text.replace("\n", "\r\n"), StandardCharsets.UTF_16);
    assertEquals(
        TubeFile.toJson(ProblemFile.read(Path.of("../examples/paper.yaml")).tube().compute()),
        TubeFile.toJson(ProblemFile.read(file).tube().compute()));
  }

  @Test
  void jsonIndentedWithTabsIsRead() {
    ProblemSpec problem =
        parse(
            """
            {
            \t"plant":{"A":[[0.5]],"B":[[1,2]]},
            \t"noise":{"covariance":1},"limits":{"input":{"min":-1,"max":[1,2]}}}
            """);
    assertEquals("p", problem.name());
    assertArrayEquals(new double[] {-1, -1}, problem.limits().inputMin());
  }

  @Test
  void allErrorsComeTogetherWithTheirLinesAndKeys() {
    String message =
        refusal(
            """
            plant:
              A: [[1, 0], [0, 1]]
              B: [1, 2, 3]
            noise: {covariance: [[1, 2], [2, 1]]}
            limits:
              input: {min: [1], max: [-1]}
              violaton: 0.1
              risk: joint
              Risk: each
            tube: {method: gausian, horizon: 3}
            controller: {horizon: 1001, Q: [1, 2, 3]}
            """);
    for (String expected :
        List.of(
            "line 3: plant.B has 3 rows, but plant.A is 2×2",
            "line 4: noise.covariance is not positive semidefinite",
            "line 6: limits.input, entry 1, has min 1 and max -1",
            "line 7: limits.violaton is not a known key. Did you mean limits.violation?",
            "line 9: limits.risk is repeated; it first stands on line 8",
            "Did you mean gaussian?",
            "Did you mean controller.horizon?",
            "controller.horizon is 1001",
            "controller.Q lists a diagonal of 3",
            "has 9 errors")) {
      assertTrue(message.contains(expected), expected + " is not in " + message);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "dt: 0.1,|| plant.dt is missing",
        "dof: 4|dof: 2| noise.dof is 2",
        "violation: 5%|violation: 5| limits.violation is 5",
        "headroom: [1]|headroom: [6]| half its range, 5",
        "headroom: [1]|headroom: 30%| percentage is ambiguous",
        "max: [10]|max: [-inf]| min must be below max",
        "B: [[0], [2]]|B: [1, 2, 3]| simulation.plant.B has 3 rows",
        "runs: 7|runs: 7.5| whole number",
        "shape: 2|shape: [1, 0]| positive definite",
        "B: [0, 1]|B: missing.csv| no such file"
      })
  void aWrongValueIsNamed(String right, String wrong, String cause) {
    String message = refusal(EVERY_KEY.replace(right, wrong == null ? "" : wrong));
    assertTrue(message.contains(cause), message);
  }

  @Test
  void tooManyStatesAreRefused() {
    assertTrue(
        refusal("plant: {A: [" + "0.5,".repeat(100_000) + "], B: 1}").contains("the limit is 500"));
  }

  private static final String LOOP =
"""
limits: {input: {min: -1, max: 1}}
noise: {at: inputs, covariance: 1}
disturbances: {measured: {names: [feed]}}
""";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{num: [1, 2, 3], den: [1, 1]}|plant.transfer[1][2]: it is improper",
        "{gain: 1, tau: 2, delay: -1}|row 1, entry 2 is -1",
        "{gain: 1, tau: 2, delay: 9999}|Sample less often",
        "{tau: 2}|plant.transfer[1][2].gain is missing",
        "{gain: 1, tua: 2}|Did you mean"
      })
  void aBadPathIsNamed(String path, String cause) {
    String message =
        assertThrows(
                InvalidProblemException.class,
                () ->
                    ProblemFile.parse(
                        LOOP + "plant: {dt: 1, transfer: [[1, " + path + "]]}", Path.of("p.yaml")))
            .getMessage();
    assertTrue(message.contains(cause), message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,other,Feed\n0,9,1\n4,9,\n6,9,5",
        "feed\n1\n1\n1\n5",
        "1\n1\n1\n5",
        "0 1\n3 5"
      })
  void disturbancesMayComeFromATable(String table, @TempDir Path place) throws IOException {
    Files.writeString(place.resolve("d.csv"), table);
    NavigableMap<Integer, double[]> levels =
        ProblemFile.parse(
                LOOP
                    + "plant: {dt: 2, transfer: [[{gain: 1, tau: 3}, 1]]}\n"
                    + "simulation: {disturbances: d.csv}",
                place.resolve("p.yaml"))
            .simulation()
            .schedules()
            .measured();
    assertArrayEquals(
        new double[] {1, 1, 1, 5, 5}, Vec.of(5, k -> levels.floorEntry(k).getValue()[0]));
  }
}
