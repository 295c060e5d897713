package org.satmpc.study;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.control.Controller;
import org.satmpc.control.Target;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.model.Progress;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;

/** Plants on which a headroom, a horizon or a carried error could stand in the target's way. */
class ControlFirstTest {
  @TempDir Path folder;

  private static String fault(String name) throws IOException {
    return Files.readString(Path.of("src/test/resources/faults", name + ".yaml"));
  }

  private Study study(String text) throws IOException {
    ProblemSpec problem = ProblemFile.read(Files.writeString(folder.resolve("problem.yaml"), text));
    return Study.run(problem, problem.tube().compute(), false, 1, Progress.NONE);
  }

  /** Returns the first run. */
  private List<Trace.Sample> run(String text) throws IOException {
    String few =
        text.replaceAll("(?m)^  runs: \\d+\\R", "")
            .replace("simulation: {", "simulation: {runs: 1, ")
            .replace("simulation:\n", "simulation:\n  runs: 1\n");
    return Trace.of(study(few), 1, 10_000).runs().get(0);
  }

  private static double output(List<Trace.Sample> run, int step) {
    return run.get(step).output()[0];
  }

  private static double input(List<Trace.Sample> run, int step) {
    return run.get(step).input()[0];
  }

  @Test
  void aLoadThatNeedsMostOfTheRangeIsCarried() throws IOException {
    List<Trace.Sample> run = run(fault("tank-drains"));
    assertTrue(
        run.stream().allMatch(step -> step.guaranteed() && Math.abs(step.output()[0]) < 0.2));
    assertEquals(0.8, input(run, 599), 0.02);
  }

  @Test
  void aHeaterTurnsOff() throws IOException {
    List<Trace.Sample> run = run(fault("radiator"));
    assertEquals(21, output(run, 149), 0.2);
    assertTrue(
        IntStream.range(151, 400).mapToDouble(k -> input(run, k)).average().orElseThrow() < 0.5);
    assertEquals(16 + 0.12 * run.get(399).disturbance()[0], output(run, 399), 0.4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tube: {steps: 1000}", ""})
  void aSetpointAtRunTimeGetsTheWholeRangeAndRate(String tube) throws IOException {
    List<Trace.Sample> run =
        run(
            fault("valve-step")
                .replace("tube: {steps: 1000}", tube)
                .replace("steps: 200}", "steps: 300, setpoints: [{step: 1, setpoint: [95]}]}"));
    IntStream.range(0, 80).forEach(k -> assertEquals(11 + k, input(run, k), 1e-6));
    assertEquals(95, output(run, 299), 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-1000000", "-1e20", "null"})
  void aTargetSitsOnAnInputsLimitHoweverFarTheOtherIs(String min) throws IOException {
    Target target = study(fault("far-limit").replace("-1000000", min)).target().orElseThrow();
    assertEquals(-1, target.input()[0], 1e-6);
    assertEquals(-3, target.state()[0], 1e-6);
  }

  /** At 40 W the block needs 200·ln(533/336) = 92 s to reach 219 °C, and the sensor lags by 4. */
  @Tag("survey")
  @ParameterizedTest
  @CsvSource({"stochastic-mpc, 20", "stochastic-mpc, 1", "nominal-mpc, 20"})
  void aSlowHeaterDoesNotPauseOnItsWay(String type, int horizon) throws IOException {
    List<Trace.Sample> run =
        run(
            fault("hotend-stall")
                .replace(
                    "controller: {",
                    "controller: {type: " + type + ", horizon: " + horizon + ", "));
    IntStream.range(0, 440).forEach(k -> assertEquals(40, input(run, k), 1e-6, "step " + k));
    assertTrue(output(run, 5 * 100) > 219);
  }

  @Test
  void aHouseIsNotHeatedHoursBeforeItMustBe() throws IOException {
    String house = Files.readString(Path.of("../examples/house.yaml"));
    List<Trace.Sample> run = run(house);
    // A horizon over the whole day shows what is best. The limit of 20 °C comes at step 28.
    List<Trace.Sample> best = run(house.replace("horizon: 24", "horizon: 96"));
    IntStream.range(0, 28)
        .forEach(k -> assertTrue(output(run, k) < output(best, k) + 0.3, "step " + k));
    assertTrue(output(run, 24) < 19);
    assertTrue(output(run, 29) > 20);
  }

  @Test
  void anInverseResponseRecoversAndFollowsItsSetpoint() throws IOException {
    List<Trace.Sample> run = run(fault("inverse-response"));
    // The filter takes 80 steps to learn the load. With it known, holding the target's input needs
    // 19.
    assertTrue(IntStream.range(299, 1500).allMatch(k -> Math.abs(output(run, k)) < 1));

    assertEquals(0, output(run, 1499), 0.02);
    assertTrue(run.get(1499).guaranteed());
  }

  @Test
  void aDisplacedCartComesBack() throws IOException {
    Study study = study(fault("cart") + "simulation: {runs: 1}\n");
    Controller controller = study.controllers().get();
    Plant plant = study.tube().plant();
    double[] x = new double[2];
    for (int k = 0; k < 400; k++) {
      x[0] += k == 100 ? 2 : 0;
      double[] input = controller.calculate(x);
      assertTrue(controller.guaranteed());
      x = Mat.of(plant.a()).beside(Mat.of(plant.b())).times(Vec.join(x, input));
    }
    assertEquals(0, x[0], 1e-3);
  }

  @Test
  void aCartWithLessGainThanItsModelArrives() throws IOException {
    List<Trace.Sample> run =
        run(
            fault("cart").replace("R: 0.1}", "R: 0.1, setpoint: [10, null]}")
                + "simulation: {steps: 800, initial: 0, plant: {B: [[0], [3.2]]}}\n");
    assertEquals(10, output(run, 799), 0.02);
  }
}
