package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.satmpc.control.Target;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/**
 * For a given K, P and headroom, how a problem is written down must not show in the closed loop.
 */
class InvarianceTest {
  private static final int PLANTS = Integer.getInteger("plants", 8);

  enum Change {
    UNITS,
    ORIGIN,
    /** Every limit that is never met, a billion times further out, or by another factor. */
    FAR_LIMITS,
    ALL
  }

  /**
   * The first state's upper limit and the first input's lower limit are near. All others are not.
   */
  private record Case(Mat a, Mat b, Mat q, double[] r, double[] setpoint, Tube designed) {
    static Case of(Random random) {
      int n = 1 + random.nextInt(4);
      int m = 1 + random.nextInt(3);
      Mat raw = Mat.zeros(n, n).map(zero -> random.nextGaussian());
      Mat a = raw.times((0.6 + 0.35 * random.nextDouble()) / Stability.dominant(raw).radius());
      Mat b = Mat.zeros(n, m).map(zero -> random.nextGaussian());
      Tube designed =
          TubeDesign.of(
                  Plant.discrete(a.toArray(), b.toArray()),
                  Loop.diagonal(Vec.filled(n, 1e-5)),
                  Limits.of(Vec.filled(m, -1), Vec.filled(m, 1), 0.1))
              .lqrGain()
              .headroom(Vec.filled(m, 0.2))
              .steps(100)
              .compute();
      return new Case(
          a,
          b,
          Mat.zeros(n, n).map(zero -> random.nextGaussian()).outer().plusIdentity(0.1),
          Vec.of(m, i -> 0.1 + random.nextDouble()),
          Vec.of(n, i -> i == 0 ? 2 : random.nextInt(3) == 0 ? Loop.FREE : random.nextGaussian()),
          designed);
    }
  }

  /** Writes x as origin + unit·x, with the inputs after the states. */
  private record Notation(double[] unit, double[] origin, double far) {
    double[] write(double[] values, int first) {
      return Vec.of(values.length, i -> origin[first + i] + unit[first + i] * values[i]);
    }

    double[] read(double[] values, int first) {
      return Vec.of(values.length, i -> (values[i] - origin[first + i]) / unit[first + i]);
    }

    StochasticMpc controller(Case problem, TubeMethod method) {
      int n = problem.a.rows();
      int m = problem.b.cols();
      double[] states = Arrays.copyOf(unit, n);
      double[] inputs = Arrays.copyOfRange(unit, n, n + m);
      double[] perState = Vec.reciprocal(states);
      Mat a = problem.a.scaleRows(states).scaleCols(perState);
      Mat b = problem.b.scaleRows(states).scaleCols(Vec.reciprocal(inputs));
      double[] offset = a.plusIdentity(-1).beside(b).times(-1).times(origin);
      Limits limits =
          Limits.of(
                  write(Vec.of(m, i -> i == 0 ? -0.5 : -far), n), write(Vec.filled(m, far), n), 0.1)
              .withStateBox(
                  write(Vec.filled(n, -far), 0), write(Vec.of(n, i -> i == 0 ? 1 : far), 0));
      Tube tube =
          TubeDesign.of(
                  Plant.discrete(a.toArray(), b.toArray(), offset),
                  Loop.diagonal(Vec.of(n, i -> 1e-5 * states[i] * states[i])),
                  limits)
              .method(method)
              .gain(Mat.of(problem.designed.gain()).scaleRows(inputs).scaleCols(perState).toArray())
              .shape(Mat.of(problem.designed.shape()).scaleBoth(perState).symmetrised().toArray())
              .headroom(Vec.of(m, i -> 0.2 * inputs[i]))
              .steps(100)
              .compute();
      return StochasticMpc.builder(tube)
          .horizon(8)
          .weights(
              problem.q.scaleBoth(perState).symmetrised().toArray(),
              Mat.diagonal(problem.r).scaleBoth(Vec.reciprocal(inputs)).toArray())
          .setpoint(write(problem.setpoint, 0))
          .inputSetpoint(write(new double[m], n))
          .build();
    }
  }

  @ParameterizedTest
  @EnumSource(Change.class)
  void neitherTheTargetNorTheClosedLoopChanges(Change change) {
    int skipped = 0;
    for (int seed = 0; seed < PLANTS; seed++) {
      Random random = new Random(seed);
      Case problem = Case.of(random);
      int n = problem.a.rows();
      int size = n + problem.b.cols();
      Predicate<Change> has = part -> change == part || change == Change.ALL;
      double[] unit =
          Vec.of(size, i -> has.test(Change.UNITS) ? Math.pow(10, 8 * random.nextDouble() - 4) : 1);
      Notation other =
          new Notation(
              unit,
              Vec.of(
                  size, i -> has.test(Change.ORIGIN) ? 1e3 * unit[i] * random.nextGaussian() : 0),
              has.test(Change.FAR_LIMITS)
                  ? 300 * Math.pow(10, change != Change.ALL && seed % 3 == 0 ? 3 + seed % 16 : 9)
                  : 300);
      TubeMethod method = seed % 2 == 0 ? TubeMethod.MARKOV : TubeMethod.GAUSSIAN;
      StochasticMpc plain =
          new Notation(Vec.filled(size, 1), new double[size], 300).controller(problem, method);
      StochasticMpc changed = other.controller(problem, method);
      Target expected = plain.target().orElseThrow();
      Target actual = changed.target().orElseThrow();
      String name = "plant " + seed;
      if (Vec.maxAbs(Vec.join(expected.state(), expected.input())) > 100) {
        // A nearly singular gain takes the plant out to the limits that should be idle.
        assertTrue(++skipped <= PLANTS / 20);
        continue;
      }
      assertArrayEquals(expected.state(), other.read(actual.state(), 0), 1e-6, name);
      assertArrayEquals(expected.input(), other.read(actual.input(), n), 1e-6, name);
      assertEquals(expected.reason(), actual.reason(), name);
      double[] x = new double[n];
      for (int k = 0; k < 60; k++) {
        double[] u = plain.calculate(x);
        assertArrayEquals(
            u, other.read(changed.calculate(other.write(x, 0)), n), 1e-5, name + ", step " + k);
        assertTrue(plain.guaranteed() && changed.guaranteed(), name);
        x = Loop.next(problem.designed.plant(), x, u);
        Vec.addScaled(Math.sqrt(1e-5), Vec.of(n, i -> random.nextGaussian()), x);
      }
    }
  }
}
