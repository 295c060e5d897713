package org.satmpc.chain;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;

/** Conditions (a) and (b) of the chain, against the real clamp. */
class LinkTest {
  private static Mat random(Random random, int rows, int cols) {
    return Mat.zeros(rows, cols).map(zero -> random.nextGaussian());
  }

  private static double level(Mat shape, double[] x) {
    return Vec.dot(x, shape.times(x));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 6})
  void withinTheNextShapeNoAdmissibleInputRaisesTheLevel(int m) {
    Random random = new Random(m);
    int saturated = 0;
    for (int plant = 0; plant < 60; plant++) {
      int n = 1 + random.nextInt(5);
      double[] room =
          Vec.of(
              m,
              i ->
                  i == 2 ? 0 : i == 3 ? Double.POSITIVE_INFINITY : Math.exp(random.nextGaussian()));
      ErrorSystem given =
          new ErrorSystem(
              random(random, n, n).times(0.5),
              random(random, n, m),
              random(random, m, n).times(0.3),
              room,
              random(random, n, 1 + random.nextInt(n)),
              Mat.zeros(0, n));
      ChainSystem system = ChainSystem.of(given, 4).orElseThrow();
      ErrorSystem white = system.white;
      double[] min = Vec.of(m, i -> i == 3 ? Double.NEGATIVE_INFINITY : random.nextGaussian());
      double[] max =
          Vec.of(
              m,
              i ->
                  i == 3
                      ? Double.POSITIVE_INFINITY
                      : min[i] + 2 * white.room()[i] + 3 * random.nextDouble());
      Link link = new Link(system);
      Mat shape =
          random(random, n, 1 + random.nextInt(n))
              .outer()
              .times(Math.exp(2 * random.nextGaussian()));
      for (int j = 0; j < 4; j++) {
        double share = random.nextInt(4) == 0 ? random.nextInt(2) : random.nextDouble();
        double[][] out = new double[n][n];
        link.from(shape.toArray());
        link.to(share, Math.pow(10, -6 * random.nextDouble()), out);
        Mat next = Mat.of(out);
        double rounding = 1e-10 * (next.maxAbs() + shape.maxAbs());
        for (int r = 0; r < m; r++) {
          double length = room[r] == 0 ? 0 : system.share(r, share) / white.room()[r];
          assertTrue(
              Spectrum.of(next.plus(-length * length, Mat.column(white.guards().row(r)).outer()))
                      .min()
                  >= -rounding,
              "(a), plant " + plant);
        }
        for (int trial = 0; trial < 200; trial++) {
          double[] direction = random(random, 1, n).row(0);
          double scale = Math.sqrt(random.nextDouble() / (level(next, direction) + rounding));
          double[] error = Vec.of(n, i -> scale * direction[i]);
          double[] feedback = white.guards().times(error);
          double[] withheld =
              Vec.of(
                  m,
                  r -> {
                    double place = Vec.clamp(0.5 + random.nextGaussian(), 0, 1);
                    double nominal =
                        r == 3
                            ? 0
                            : min[r]
                                + white.room()[r]
                                + place * (max[r] - min[r] - 2 * white.room()[r]);
                    return nominal + feedback[r] - Vec.clamp(nominal + feedback[r], min[r], max[r]);
                  });
          double[] after = white.closed().times(error);
          Vec.addScaled(-1, white.entry().times(withheld), after);
          assertTrue(
              level(shape, after) <= level(next, error) + rounding * Vec.dot(error, error),
              "(b), plant " + plant);
          saturated += Math.abs(withheld[0]) > 0 ? 1 : 0;
        }
        shape = next;
      }
    }
    assertTrue(saturated > 500, saturated + " saturated trials");
  }

  @Test
  void aRepeatedTailIsNoSmallerThanTheLinksThatItStandsFor() {
    ErrorSystem given =
        new ErrorSystem(
            Mat.of(new double[][] {{0.9, 0.3}, {-0.3, 0.9}}),
            Mat.column(0, 1),
            Mat.column(0.05, -0.2).t(),
            new double[] {2},
            Mat.identity(2),
            Mat.identity(2),
            Mat.zeros(0, 2));
    ChainSystem system = ChainSystem.of(given, 400).orElseThrow();
    for (double share : new double[] {0, 0.5}) {
      double[] shares = Vec.of(400, j -> j < 10 ? 0.5 : share);
      double[] shifts = Vec.filled(400, 0.1);
      double plain =
          Walk.replay(system, Mat.identity(2), new Chain(50, shares, shifts, 0, 0)).ultimate();
      double closed =
          Walk.replay(
                  system,
                  Mat.identity(2),
                  new Chain(50, Arrays.copyOf(shares, 70), Arrays.copyOf(shifts, 70), 30, 1e-3))
              .ultimate();
      assertTrue(
          closed >= plain * (1 - 1e-3) && closed < 1.5 * plain, closed + " against " + plain);
    }
  }
}
