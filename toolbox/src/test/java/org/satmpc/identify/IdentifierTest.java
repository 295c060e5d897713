package org.satmpc.identify;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.satmpc.identify.TestPlant.Branch;
import org.satmpc.linalg.Eigenmode;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.log.Log;
import org.satmpc.model.Plant;
import org.satmpc.model.Progress;
import org.satmpc.problem.ProblemFile;

class IdentifierTest {
  private static final Task SINGLE = Rig.task(1, 1);
  private static final TestPlant OVEN = TestPlant.of(1.5, 0, 2.5, 24, 3);

  private static Identified.Found found(Task task, Log... logs) {
    Identified result = Identifier.identify(task, List.of(logs), Progress.NONE);
    Identified.Found model = result.found().orElseThrow(() -> new AssertionError(result.doubt()));
    assertFalse(
        String.join(" ", model.warnings()).contains("does not run"),
        model.warnings() + model.text());
    return model;
  }

  private static void assertNear(TestPlant truth, Identified.Found model, int steps, double share) {
    double error = truth.error(model.responses(), steps);
    assertTrue(error < share, error + "\n" + model.text());
  }

  /** A PI controller whose set-point steps by some size every 80 rows. */
  private static BiFunction<Integer, double[], double[]> pi(
      double rest, double size, double gain, double reset) {
    double[] sum = new double[1];
    return (step, reading) -> {
      double error = rest + size * (step / 80 * 7 % 5 - 2) / 2 - reading[0];
      sum[0] += error / reset;
      return new double[] {Rig.INPUT + gain * (error + sum[0])};
    };
  }

  private static String doubt(Task task, Log log) {
    Identified result = Identifier.identify(task, List.of(log), Progress.NONE);
    assertTrue(result.found().isEmpty(), () -> result.found().orElseThrow().text());
    return result.finding() + ": " + result.doubt().orElseThrow().advice();
  }

  @Test
  void aFractionalDeadTimeIsSampledExactly() {
    double[] step =
        new PathFilter(new ProcessPath(ProcessPath.Shape.LAG, 2, 1.25, 5, 1, 1, 0))
            .answer(new double[30], -1);
    assertArrayEquals(Vec.of(30, k -> -2 * Math.expm1(-Math.max(0, k - 1.25) / 5)), step, 1e-12);
  }

  @Test
  void leastSquaresStopsAtABound() {
    // Rosenbrock's valley has its least at (1, 1), and along x = 0.5 at y = 0.25.
    UnaryOperator<double[]> valley = p -> new double[] {10 * (p[1] - p[0] * p[0]), 1 - p[0]};
    double[] low = {-5, -5};
    UnaryOperator<double[]> many = p -> Vec.of(20_000, i -> valley.apply(p)[i % 2]);
    assertArrayEquals(
        new double[] {1, 1},
        new LeastSquares(many, low, new double[] {5, 5}).minimise(new double[] {-1.2, 1}, 200),
        1e-6);
    assertArrayEquals(
        new double[] {0.5, 0.25},
        new LeastSquares(many, low, new double[] {0.5, 5}).minimise(new double[] {-1.2, 1}, 200),
        1e-3);
  }

  @Test
  void inputsThatTellNothingGiveNoModelButATest() {
    assertTrue(
        doubt(SINGLE, new Rig(OVEN, 1, 0.2, 0.03).log(500, (step, reading) -> new double[] {50}))
            .contains("u1 never moves"));
    assertTrue(
        doubt(
                SINGLE,
                new Rig(OVEN, 1, 0.2, 0.03)
                    .log(500, (step, reading) -> new double[] {50 + 0.01 * (step / 50 % 2)}))
            .startsWith("too-little-movement"));
    assertTrue(
        doubt(SINGLE, new Rig(OVEN, 1, 0.2, 0.03).log(500, pi(30, 0, 1, 20)))
            .contains("set-point"));
    TestPlant two = TestPlant.ofSize(2, new SplittableRandom(1));
    assertTrue(
        doubt(
                Rig.task(2, 2),
                new Rig(two, 1, 0.2, 0.03)
                    .log(
                        500,
                        (step, reading) -> new double[] {step / 50 % 3, 9 - 2.0 * (step / 50 % 3)}))
            .startsWith("moved-together: u1 and u2"));
  }

  @Test
  @Tag("survey")
  void aClosedLoopWithAMovingSetpointGivesThePlantAndNotTheController() {
    assertNear(
        OVEN, found(SINGLE, new Rig(OVEN, 2, 0.2, 0.03).log(1500, pi(30, 10, 1.5, 25))), 200, 0.1);
  }

  @Test
  @Tag("survey")
  void anIntegratorIsFoundWithTheInputThatBalancesIt() {
    TestPlant tank = TestPlant.of(-0.05, 0, 3, 0, 6);
    Identified.Found model = found(SINGLE, new Rig(tank, 3, 2, 0.01).log(1500, pi(1, 5, -1, 200)));
    assertNear(tank, model, 200, 0.1);
    Plant plant = ProblemFile.parse(model.text(), Path.of("p.yaml")).plant();
    assertTrue(Eigenmode.hasIntegrator(Mat.of(plant.a())), model.text());
    assertEquals(Rig.INPUT, plant.operatingInput()[0], 0.5);
  }

  @Test
  @Tag("survey")
  void anUnstablePlantIsFoundIfTheDataDemandsIt() {
    TestPlant reactor = TestPlant.of(-1, 0, 1, -25);
    Identified.Found model =
        found(SINGLE, new Rig(reactor, 4, 0.1, 0.01).log(1500, pi(20, 6, 5, 40)));
    assertNear(reactor, model, 30, 0.1);
    assertTrue(model.warnings().toString().contains("unstable"), model.warnings().toString());
  }

  @Test
  @Tag("survey")
  void severalExperimentsWithGapsWildReadingsAndADisturbance() {
    TestPlant room =
        new TestPlant(new Branch[] {new Branch(2, 0, 12, 30), new Branch(0.7, 0, 0, 15)});
    Log[] logs = {new Rig(room, 5, 0.1, 0.02).steps(700), new Rig(room, 6, 0.1, 0.02).steps(900)};
    for (Log log : logs) {
      for (int k = 0; k < log.steps(); k++) {
        log.readings()[k][0] =
            k % 13 == 0 || (k >= 300 && k < 340)
                ? Double.NaN
                : k == 200 ? -999 : log.readings()[k][0];
        log.drives()[k][0] =
            k % 97 == 50 || (k >= 300 && k < 340) ? Double.NaN : log.drives()[k][0];
      }
    }
    Identified.Found model =
        found(
            new Task(
                "room",
                List.of("heat"),
                List.of("T"),
                List.of("sun"),
                OptionalInt.empty(),
                false,
                0.7),
            logs);
    assertNear(room, model, 200, 0.1);
    assertEquals(12, model.delays()[0][0], 1, model.text());
  }

  @Test
  @Tag("survey")
  void twoResonancesNeedStateSpace() {
    // Each mode is x⁺ = 2r·cos(ω)·x − r²·x₋ + u, behind three steps of dead time.
    Function<double[], double[]> plant =
        input -> {
          double[] output = new double[input.length];
          for (double[] mode : new double[][] {{0.95, 0.2, 0.1}, {0.9, 0.9, -1}}) {
            double[] x = new double[input.length];
            for (int k = 4; k < x.length; k++) {
              x[k] =
                  2 * mode[0] * Math.cos(mode[1]) * x[k - 1]
                      - mode[0] * mode[0] * x[k - 2]
                      + input[k - 4];
            }
            Vec.addScaled(mode[2], x, output);
          }
          return output;
        };
    RandomGenerator random = new SplittableRandom(7);
    double[] input = Vec.of(1000, k -> random.nextInt(2));
    double[] output = plant.apply(input);
    Identified.Found model =
        found(
            SINGLE,
            new Log(
                Mat.column(output).map(y -> y + 0.05 * random.nextGaussian()).toArray(),
                Mat.column(input).toArray(),
                1,
                List.of()));
    assertEquals(
        List.of(false, 4, 3.0), List.of(model.readable(), model.order(), model.delays()[0][0]));
    assertArrayEquals(
        Arrays.copyOfRange(plant.apply(Vec.filled(101, 1)), 1, 101),
        Arrays.copyOf(model.responses()[0][0], 100),
        0.1);
  }

  @Test
  @Tag("survey")
  void aGivenOrderAndGivenIntegratorsAreKept() {
    Log log = new Rig(OVEN, 8, 0.2, 0.03).steps(800);
    for (int order : new int[] {1, 4}) {
      assertEquals(
          order,
          found(
                  new Task(
                      "t",
                      List.of("u"),
                      List.of("y"),
                      List.of(),
                      OptionalInt.of(order),
                      false,
                      0.7),
                  log)
              .order());
    }
    Log level =
        new Rig(
                new TestPlant(new Branch[] {new Branch(0.02, 0, 2, 0), new Branch(-0.03, 0, 0, 0)}),
                9,
                3,
                0.01)
            .steps(800);
    Identified.Found model =
        found(
            new Task(
                "t", List.of("in", "out"), List.of("y"), List.of(), OptionalInt.empty(), true, 0.7),
            level);
    assertEquals(-0.03, model.responses()[0][1][199] - model.responses()[0][1][198], 0.002);
  }
}
