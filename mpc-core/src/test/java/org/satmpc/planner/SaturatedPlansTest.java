package org.satmpc.planner;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.satmpc.activeset.Bounds;
import org.satmpc.activeset.Multipliers;
import org.satmpc.activeset.Point;
import org.satmpc.control.ControllerSettings;
import org.satmpc.controller.Blocks;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.solver.BackEnd;
import org.satmpc.target.SteadyState;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

class SaturatedPlansTest {
  private static final int HORIZON = 24;

  private static Blocks blocks(double[][] a, double[][] b, double min, double max, double move) {
    int m = b[0].length;
    Plant plant = Plant.discrete(a, b);
    Limits limits =
        Limits.of(Vec.filled(m, min), Vec.filled(m, max), 0.1)
            .withStateBox(Vec.filled(a.length, -1e20), Vec.filled(a.length, 1e20));
    double spread = 0.01 * Math.min(max, -min) * Mat.of(b).maxAbs();
    Tube tube =
        TubeDesign.of(
                plant,
                Noise.withCovariance(Mat.identity(a.length).times(spread * spread).toArray()),
                limits)
            .method(TubeMethod.GAUSSIAN)
            .headroom(Vec.filled(m, 0.2 * Math.min(max, -min)))
            .steps(100)
            .compute();
    double effect = Math.pow(Mat.of(b).maxAbs(), 2);
    return Blocks.of(
        tube,
        ControllerSettings.defaults(plant)
            .withQ(Mat.identity(a.length).toArray())
            .withR(Mat.identity(m).times(effect).toArray())
            .withMove(Mat.identity(m).times(move * effect).toArray()));
  }

  static Stream<Named<Blocks>> plants() {
    double[][] lags = {{0.95, 0.05}, {0, 0.9}};
    return Stream.of(
        Named.of("a slow mode", blocks(new double[][] {{0.9995}}, new double[][] {{1}}, -1, 1, 0)),
        Named.of("unstable", blocks(new double[][] {{1.02}}, new double[][] {{1}}, -1, 3, 0)),
        Named.of("odd units", blocks(lags, new double[][] {{0}, {3e-7}}, -2e4, 5e4, 0)),
        Named.of("one-sided", blocks(lags, new double[][] {{0}, {1}}, -1, 1e20, 0)),
        Named.of("weighted moves", blocks(lags, new double[][] {{0}, {1}}, -1, 1, 2)),
        Named.of(
            "two inputs",
            blocks(
                new double[][] {{0.99, 0}, {0, 0.98}}, new double[][] {{1, 0}, {0, 1}}, -1, 1, 0)));
  }

  private static Multipliers stretch(ParametricQp qp, int input, int side, int length) {
    Multipliers guess = new Multipliers(qp.rowCount);
    for (int stage = length - 1; stage >= 0; stage--) {
      guess.add(stage * qp.layout.width + input, side);
    }
    return guess;
  }

  private static Set<Integer> signedRows(Multipliers list) {
    return IntStream.range(0, list.count())
        .mapToObj(i -> list.value(i) > 0 ? list.row(i) : ~list.row(i))
        .collect(Collectors.toSet());
  }

  @ParameterizedTest
  @MethodSource("plants")
  void aLongStretchIsTakenJustWhereTheSolverEndsOnIt(Blocks blocks) {
    ParametricQp qp = blocks.qp(HORIZON);
    Condensation form = qp.later.form();
    RowBounds bounds = new RowBounds(qp);
    SaturatedPlans.Trial trial = qp.saturated.new Trial();
    SteadyState origin = blocks.origin();
    int inputs = qp.dynamics.inputs();
    SplittableRandom random = new SplittableRandom(1);
    int[] taken = new int[inputs];
    for (int draw = 0; draw < 600; draw++) {
      origin.moveTo(Vec.of(inputs, i -> 1e-3 * random.nextGaussian()), new double[0]);
      bounds.measureFrom(origin.values());
      double range =
          -bounds.limit(0, false) / Vec.maxAbs(Vec.of(qp.dynamics.states(), i -> form.free[i][0]));
      double[] parameters =
          Vec.of(
              form.free.length,
              i ->
                  range
                      * Math.pow(i < qp.dynamics.states() ? 30 : 0.1, random.nextDouble())
                      * random.nextGaussian());
      bounds.predict(form, parameters);
      Bounds present = bounds.at(draw % 3, true);
      BackEnd solver = qp.later.solvers().get();
      Point expected = new Point(form.variables);
      Multipliers active = new Multipliers(qp.rowCount);
      boolean feasible = solver.solves(present, expected, active, () -> true);

      for (int choice = 0; choice < 2 * inputs; choice++) {
        for (int length = parameters.length + 3; length <= HORIZON; length++) {
          Multipliers guess = stretch(qp, choice / 2, choice % 2 == 0 ? 1 : -1, length);
          boolean right = feasible && signedRows(guess).equals(signedRows(active));
          Point y = new Point(form.variables);
          assertEquals(right, trial.solves(parameters, bounds, present, y, guess));
          if (right) {
            taken[choice / 2]++;
            assertArrayEquals(expected.values(), y.values(), 1e-9 * Vec.norm(y.values()));
            for (int row = 0; row < qp.rowCount; row++) {
              assertEquals(solver.value(row, expected), trial.value(row), 1e-9);
            }
          }
        }
      }
    }
    assertTrue(IntStream.of(taken).allMatch(count -> count >= 5), Arrays.toString(taken));
  }
}
