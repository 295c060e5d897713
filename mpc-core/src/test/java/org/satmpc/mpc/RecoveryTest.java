package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.satmpc.control.Target;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.random.Seeds;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;

/** Recovery from beyond a limit, beside the input that any operator could apply: the target's. */
class RecoveryTest {
  private static final int STEPS = 1000;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("ordinary", 9));
  }

  /** Returns the steps after which a loop stays within |y| ≤ bound. */
  private static int stepsOutside(
      Plant plant, double[] start, double bound, UnaryOperator<double[]> law) {
    double[] x = start;
    int last = 0;
    for (int k = 1; k <= STEPS; k++) {
      x = Loop.next(plant, x, law.apply(x));
      last = Math.abs(Vec.dot(plant.c()[0], x)) > bound ? k : last;
    }
    return last;
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void recoveryEndsNoLaterThanUnderTheTargetsInput(int seed) {
    RandomGenerator random = Seeds.stream(19, seed);
    double p = Math.exp(-1 / random.nextDouble(5, 40));
    double q = Math.pow(p, random.nextDouble(1.5, 6));
    double turn = random.nextDouble(0.1, 0.6);
    // Two lags, the same with an inverse response, and an oscillation.
    double zero = seed % 3 == 1 ? random.nextDouble(0.3, 3) : 0;
    double[][] a =
        seed % 3 == 2
            ? new double[][] {
              {p * Math.cos(turn), -p * Math.sin(turn)}, {p * Math.sin(turn), p * Math.cos(turn)}
            }
            : new double[][] {{q, 0}, {1 - p, p}};
    Plant plant =
        Plant.discrete(a, new double[][] {{seed % 3 == 2 ? 2 * turn : 2 * (1 - q)}, {0}})
            .withOutputs(new double[][] {{-zero, 1 + zero}});
    Limits limits =
        Limits.of(new double[] {-1}, new double[] {1}, 0.05)
            .withOutputBox(new double[] {-1}, new double[] {1});
    Tube tube = TubeDesign.of(plant, Loop.diagonal(1e-7, 1e-7), limits).compute();
    StochasticMpc mpc =
        StochasticMpc.builder(tube)
            .diagonalWeights(1, Math.pow(10, random.nextDouble(-2, 1)))
            .setpoint(random.nextDouble(-0.9, 0.9))
            .build();
    Target target = mpc.target().orElseThrow();
    double[] start = Vec.filled(2, random.nextDouble(1.1, 3));
    int held = stepsOutside(plant, start, 1, x -> target.input());
    int ours = stepsOutside(plant, start, 1, mpc::calculate);
    assertTrue(ours <= held, ours + " steps against " + held);
    assertTrue(mpc.guaranteed());
    assertArrayEquals(target.state(), mpc.estimate(), 1e-3);
  }
}
