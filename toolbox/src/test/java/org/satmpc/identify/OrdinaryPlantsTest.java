package org.satmpc.identify;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.satmpc.control.Controller;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Progress;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.study.Study;

/** From a log of 1500 rows to a loop that holds the true plant on a limit. */
@Tag("survey")
class OrdinaryPlantsTest {
  private static final int STEPS = 1500;
  private static final double NOISE = 0.2;
  private static final double DRIFT = 0.03;
  private static final double EPSILON = 0.05;

  /**
   * What one plant gave.
   *
   * @param error of the step response, as a share
   * @param gap the mean distance from the limit at rest, in deviations of the sensor
   * @param offset the mean distance from the controller's target, likewise
   */
  private record Trial(
      int seed,
      String finding,
      double error,
      double violations,
      double guaranteed,
      double gap,
      double offset) {
    static Trial of(int seed) {
      TestPlant plant = TestPlant.ordinary(new SplittableRandom(seed));
      Rig rig = new Rig(plant, seed, NOISE, DRIFT);
      Identified result =
          Identifier.identify(
              Rig.task(plant.inputs(), plant.outputs()), List.of(rig.steps(1500)), Progress.NONE);
      Identified.Found model =
          result.found().orElseThrow(() -> new AssertionError(seed + ": " + result.doubt()));

      // The user edits the limits: the first output is to run as high as it may.
      double limit = 28 * plant.size(0);
      ProblemSpec problem =
          ProblemFile.parse(
              model
                  .text()
                  .replaceFirst("(?m)^  input: .*", "  input: {min: 0, max: 100}")
                  .replaceFirst(
                      "(?m)^  output: .*",
                      "  output: {max: [" + limit + ", null".repeat(plant.outputs() - 1) + "]}"),
              Path.of("p.yaml"));
      Controller controller =
          Study.prepare(problem.controller(), problem, problem.tube().compute(), Progress.NONE)
              .get();
      controller.setSetpoint(Vec.of(plant.outputs(), i -> i == 0 ? limit : 20 * plant.size(i)));
      controller.resetToRest(Vec.filled(plant.inputs(), Rig.INPUT));
      Rig loop = new Rig(plant, -seed, NOISE, DRIFT);
      double[] sums = new double[4];
      double unit = NOISE * plant.size(0);
      for (int k = 0; k < STEPS; k++) {
        loop.apply(controller.calculate(loop.read()));
        double late = k < STEPS / 3 ? 0 : 1.5 / unit;
        double target = controller.target().orElseThrow().output()[0];
        Vec.addScaled(
            1.0 / STEPS,
            new double[] {
              loop.outputs[0] > limit ? 1 : 0,
              controller.guaranteed() ? 1 : 0,
              late * (limit - loop.outputs[0]),
              late * (target - loop.outputs[0])
            },
            sums);
      }
      return new Trial(
          seed,
          result.finding(),
          plant.error(model.responses(), 200),
          sums[0],
          sums[1],
          sums[2],
          sums[3]);
    }

    boolean holds() {
      return violations <= EPSILON && guaranteed > 0.8 && Math.abs(offset) < 1;
    }
  }

  @Test
  void onePlantIsFoundAndHeldOnItsLimit() {
    Trial trial = Trial.of(1);
    assertTrue(trial.error < 0.1 && trial.holds(), trial.toString());
  }

  @Test
  void nineInTenAreFoundAndAllAreHeld() {
    List<Trial> trials =
        IntStream.range(0, Integer.getInteger("plants", 20))
            .parallel()
            .mapToObj(Trial::of)
            .toList();
    Stream.<Map.Entry<String, ToDoubleFunction<Trial>>>of(
            Map.entry("error", Trial::error),
            Map.entry("violations", Trial::violations),
            Map.entry("guaranteed", Trial::guaranteed),
            Map.entry("gap", Trial::gap),
            Map.entry("offset", Trial::offset))
        .forEach(
            figure -> {
              double[] sorted = trials.stream().mapToDouble(figure.getValue()).sorted().toArray();
              System.out.printf(
                  Locale.ROOT,
                  "%s: least %.3f, median %.3f, ninth in ten %.3f, most %.3f%n",
                  figure.getKey(),
                  sorted[0],
                  sorted[sorted.length / 2],
                  sorted[sorted.length * 9 / 10 - 1],
                  sorted[sorted.length - 1]);
            });
    System.out.println(
        trials.stream().collect(Collectors.groupingBy(Trial::finding, Collectors.counting())));
    assertTrue(trials.stream().filter(trial -> trial.error < 0.1).count() >= 0.9 * trials.size());
    assertEquals(List.of(), trials.stream().filter(trial -> !trial.holds()).toList());
  }
}
