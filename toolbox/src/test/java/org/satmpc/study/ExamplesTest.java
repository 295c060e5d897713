package org.satmpc.study;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.Progress;
import org.satmpc.mpc.Prediction;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.plantsim.LinearPlant;
import org.satmpc.plantsim.SimulatedPlant;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.sim.Summary;
import org.satmpc.sim.World;
import org.satmpc.tube.Face;
import org.satmpc.tube.Tube;

class ExamplesTest {
  private static final Map<String, Tube> TUBES = new HashMap<>();

  private static ProblemSpec problem(String name) {
    return ProblemFile.read(Path.of("../examples", name + ".yaml"));
  }

  private static Tube tube(String name) {
    return TUBES.computeIfAbsent(name, key -> problem(name).tube().compute());
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({
    "two-state, 1000",
    "quadruple-tank, 1000",
    "flywheel, 1000",
    "dcdc-converter, 40000",
    "quadcopter, 1000",
    "masses-6, 200"
  })
  void examplesKeepTheirPromiseAtEveryStep(String name, int runs) {
    ProblemSpec problem = problem(name);
    Summary summary =
        Study.run(
                problem.withSimulation(runs, problem.simulation().steps(), 1),
                tube(name),
                false,
                2,
                Progress.NONE)
            .summary();
    assertEquals(0, summary.inputViolations());
    assertEquals(0, summary.stepsWithoutGuarantee());
    assertEquals(0, summary.fallbackSteps());
    // At step 1 a Gaussian margin is the exact quantile, so there the true rate can be ε itself.
    double rate =
        tube(name).isEllipsoidal() ? summary.violationUpperBound() : summary.violationLowerBound();
    assertTrue(rate < problem.limits().violation(), "rate " + summary.violationRate());
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({
    "two-state, 6.674",
    "flywheel, 0.748",
    "quadruple-tank, 0.591",
    "dcdc-converter, 0.114"
  })
  void worstMarginsAreWithinTenPercentOfTheBestKnown(String name, double known) {
    assertTrue(tube(name).faces().stream().allMatch(face -> face.ultimateMargin() <= 1.1 * known));
  }

  @Test
  void twoStateSettlesAtItsTightenedLimit() {
    Trace trace =
        Trace.of(
            Study.run(problem("two-state"), tube("two-state"), false, 2, Progress.NONE), 500, 150);
    double tightened = 30 - tube("two-state").faces().get(0).ultimateMargin();
    assertEquals(tightened, trace.percentile(sample -> sample.state()[0], 50)[149], 1);
    assertEquals(tightened, trace.percentile(sample -> sample.nominalState()[0], 90)[149], 0.01);
  }

  @Test
  void thePapersSampledMeanLiesUnderItsThreeBounds() {
    double[] sampled = ErrorSamples.of(tube("paper"), 4000, 100, 1).meanLevel();
    // All three are equalities at step 1.
    assertEquals(7.05, sampled[1], 0.4);
    for (double rate : new double[] {0.9802, 0.7826, 0.7684}) {
      assertTrue(
          IntStream.rangeClosed(2, 100)
              .allMatch(k -> sampled[k] < 7.05 * (1 - Math.pow(rate, k)) / (1 - rate)));
    }
  }

  @Test
  void atTheLimitNominalMpcBreaksEpsilonAndStochasticMpcKeepsItAtACost() {
    Map<String, Summary> summaries =
        Study.run(problem("at-the-limit"), tube("at-the-limit"), true, 2, Progress.NONE)
            .summaries();
    assertEquals(Verdict.BROKEN, Verdict.of(summaries.get("nominal-mpc"), 0.2));
    assertEquals(Verdict.KEPT, Verdict.of(summaries.get("stochastic-mpc"), 0.2));
    assertTrue(
        summaries.get("stochastic-mpc").meanCost() > summaries.get("nominal-mpc").meanCost());
  }

  @Tag("survey")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "two-state",
        "quadruple-tank",
        "flywheel",
        "dcdc-converter",
        "quadcopter",
        "masses-6"
      })
  void bothSolversGiveTheSameClosedLoop(String name) {
    ProblemSpec own = problem(name).withSimulation(1, problem(name).simulation().steps(), 1);
    ProblemSpec other = own.withSettings(own.settings().withSolver(QpSolverProvider.named("osqp")));
    List<Trace.Sample> expected =
        Trace.of(Study.run(own, tube(name), false, 1, Progress.NONE), 1, 1000).runs().get(0);
    List<Trace.Sample> actual =
        Trace.of(Study.run(other, tube(name), false, 1, Progress.NONE), 1, 1000).runs().get(0);
    for (int k = 0; k < expected.size(); k++) {
      assertArrayEquals(expected.get(k).state(), actual.get(k).state(), 1e-3, "step " + k);
      assertArrayEquals(expected.get(k).input(), actual.get(k).input(), 1e-3, "step " + k);
    }
  }

  @Tag("survey")
  @Test
  void farOutsideTheLimitsOnlyAFeasiblePlanAnchors() {
    ProblemSpec problem = problem("masses-6");
    StochasticMpc mpc =
        StochasticMpc.builder(tube("masses-6")).settings(problem.settings()).build();
    List<Face> faces = tube("masses-6").faces();
    for (double factor : new double[] {1.6, 2, 3, 5}) {
      double[] start =
          Arrays.stream(problem.simulation().initial().orElseThrow())
              .map(x -> factor * x)
              .toArray();
      World.Run run =
          World.linear(problem.plant(), problem.simulation().noise(), problem.limits(), start)
              .start(new SplittableRandom(1));
      mpc.reset();
      boolean anchored = false;
      for (int k = 0; k < 50; k++) {
        run.advance(mpc.calculate(run.state()));
        anchored |= mpc.guaranteed();
        assertEquals(anchored ? Status.OPTIMAL : Status.RECOVERING, mpc.status());
        Prediction plan = mpc.prediction().orElseThrow();
        for (int i = 1; anchored && i <= 30; i++) {
          for (int j = 0; j < faces.size(); j++) {
            assertTrue(
                Vec.dot(faces.get(j).row(), plan.states()[i])
                    <= faces.get(j).bound() - plan.margins()[i][j]);
          }
        }
      }
      assertTrue(anchored);
    }
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({
    "two-state, 7, 6.872",
    "quadruple-tank, 1.8, 0.6029",
    "flywheel, 3.6, 0.7478",
    "dcdc-converter, 0.06, 0.1057",
    "quadcopter, 0.51, 0.007899",
    "masses-6, 0.15, 0.0272"
  })
  void atTheSameHeadroomNoMarginIsOverTwoPercentAboveTheFirstRelease(
      String name, double headroom, double released) {
    Tube tube =
        problem(name)
            .tube()
            .headroom(Vec.filled(problem(name).plant().inputs(), headroom))
            .compute();
    assertTrue(tube.faces().stream().allMatch(face -> face.ultimateMargin() <= 1.02 * released));
  }

  private static Study study(ProblemSpec problem, String name, int runs) {
    return Study.run(
        problem.withSimulation(runs, problem.simulation().steps(), 1),
        tube(name),
        false,
        2,
        Progress.NONE);
  }

  private static ProblemSpec edited(String name, String regex, String replacement)
      throws IOException {
    Path path = Path.of("../examples", name + ".yaml");
    return ProblemFile.parse(Files.readString(path).replaceFirst(regex, replacement), path);
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({"tclab, 'setpoint: [46, 35]'", "mixing-tank, 'setpoint: [48, 30]'"})
  void withSensorsAndTheSetpointOnALimitThePromiseIsKept(String name, String setpoint)
      throws IOException {
    ProblemSpec problem =
        edited(name, "(?s)setpoints:.*", "setpoints: [{step: 50, " + setpoint + "}]");
    Summary summary = study(problem, name, 300).summary();
    assertTrue(
        summary.stepsWithoutGuarantee() <= 0.01 * summary.runs() * summary.steps(),
        "lapses: " + summary.stepsWithoutGuarantee());
    assertEquals(Verdict.KEPT, Verdict.ofPromise(summary, 0.05));
  }

  @Test
  void withoutItsNoiseMixingTankKeepsItsLevelThroughTheLoadStep() {
    ProblemSpec problem = problem("mixing-tank");
    Controller controller =
        Study.prepare("stochastic-mpc", problem, tube("mixing-tank"), Progress.NONE).get();
    // The jump's first reading is passed over as wild, which leaves the load one more step.
    double unanswered = 20 * Math.abs(problem.plant().b()[0][1]);
    double[] x = {50, 30};
    controller.resetToState(x);
    for (int k = 0; k < 250; k++) {
      double[] u =
          controller.calculate(
              x,
              k < 50
                  ? new double[] {50, 30}
                  : k < 100 ? new double[] {50, 35} : new double[] {54, 30});
      u[1] -= k >= 150 ? 20 : 0;
      double[] next = problem.plant().offset();
      Vec.multiplyAdd(problem.plant().a(), x, next);
      Vec.multiplyAdd(problem.plant().b(), u, next);
      x = next;
      assertTrue(x[0] > 48 - unanswered, "step " + k + ": " + x[0]);
    }
    assertArrayEquals(new double[] {54, 30}, x, 4e-3);
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({"cessna, 0", "wood-berry, 0.01", "delayed-flywheel, 0.01", "house, 0.01"})
  void examplesWithRealActuatorsStayGuaranteed(String name, double share) {
    Summary summary = study(problem(name), name, 20).summary();
    assertEquals(0, summary.inputViolations());
    assertTrue(summary.stepsWithoutGuarantee() <= share * summary.runs() * summary.steps());
  }

  /** The references are from a second implementation, to two or three digits. */
  @Tag("survey")
  @ParameterizedTest
  @CsvSource({
    "cessna, 1.38",
    "wood-berry, 0.039",
    "delayed-flywheel, 2.07",
    "house, 0.38",
    "mixing-tank, 0.31"
  })
  void marginsAreNoWorseThanTheReferencesAtTheirHeadroom(String name, double reference) {
    ProblemSpec problem = problem(name);
    Limits limits = problem.limits();
    Tube tube =
        problem
            .tube()
            .headroom(
                Vec.of(
                    limits.inputMin().length,
                    i -> 0.1 * (limits.inputMax()[i] - limits.inputMin()[i])))
            .rateHeadroom(Arrays.stream(limits.inputRate()).map(rate -> 0.3 * rate).toArray())
            .compute();
    assertTrue(tube.faces().stream().allMatch(face -> face.ultimateMargin() <= 1.03 * reference));
  }

  @Tag("survey")
  @Test
  void cessnaClimbsNearItsLimitAndTheHouseIsWarmJustInTime() {
    Trace flight = Trace.of(study(problem("cessna"), "cessna", 20), 20, 60);
    assertTrue(flight.percentile(sample -> sample.output()[2], 0)[10] > 24);
    Trace day = Trace.of(study(problem("house"), "house", 20), 20, 96);
    assertTrue(day.percentile(sample -> sample.output()[0], 100)[12] < 19);
    assertTrue(day.percentile(sample -> sample.output()[0], 0)[29] > 20);
  }

  @Tag("survey")
  @Test
  void woodBerryEndsWithNoOffsetUnderWrongGainsAndDelays() throws IOException {
    ProblemSpec problem =
        edited(
            "wood-berry",
            "simulation:\\s+steps: 400",
"""
simulation:
  steps: 700
  sensors: {covariance: 0}
  plant:
    transfer:
    - [{gain: 15.36, tau: 16.7, delay: 2}, {gain: -22.68, tau: 21, delay: 4}, {gain: 4.56, tau: 14.9, delay: 9.1}]
    - [{gain: 7.92, tau: 10.9, delay: 8}, {gain: -23.28, tau: 14.4, delay: 4}, {gain: 5.88, tau: 13.2, delay: 4.4}]
""");
    Controller controller =
        Study.prepare("stochastic-mpc", problem, tube("wood-berry"), Progress.NONE).get();
    Plant world = problem.simulation().plant();
    SimulatedPlant.Run run =
        new LinearPlant(
                world.withUnmeasured(Disturbances.atOutputs(new double[2][2])),
                problem.noise(),
                problem.simulation().sensors(),
                problem.limits())
            .start(
                new double[world.states()], new double[2], new double[1], new SplittableRandom(1));
    for (int k = 0; k < 700; k++) {
      problem.simulation().schedules().tell(controller, new double[2], k, 1);
      run.loads().setMeasured(new double[] {k < 300 ? 0 : -0.25});
      run.advance(controller.calculate(run.outputs()));
    }
    assertArrayEquals(new double[] {0.8, 0.5}, run.outputs(), 5e-4);
  }
}
