package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * An adversary that sees the error, and picks each step's noise law and nominal input, found by
 * dynamic programming on a grid. Its policy is then run on the exact plant, so the rate that it
 * reaches is real, however coarse the grid.
 */
class AdversaryTest {
  private static final int RUNS = 100_000;

  /**
   * A law with two points, of mean 0 and with the covariance direction·directionᵀ, which is within
   * W.
   */
  private record Law(double[] direction, double chance) {
    double size(boolean kick) {
      return kick ? Math.sqrt((1 - chance) / chance) : -Math.sqrt(chance / (1 - chance));
    }
  }

  private static final class Game {
    private final Tube tube;
    private final int n;
    private final int cells;
    private final double[][] a;
    private final double[][] b;
    private final double[][] gain;
    private final double[][] shape;
    private final double[] extent;
    private final List<Law> laws = new ArrayList<>();

    Game(Tube tube) {
      this.tube = tube;
      n = tube.plant().states();
      cells = n == 1 ? 2001 : 81;
      a = tube.plant().a();
      b = tube.plant().b();
      gain = tube.gain();
      shape = tube.shape();
      extent = Vec.of(n, i -> 3 * tube.ultimateEllipsoid().support(Mat.identity(n).row(i)));
      for (int turn = 0; turn < (n == 1 ? 2 : 12); turn++) {
        double angle = turn * Math.PI / (n == 1 ? 1 : 6);
        for (double chance = 0.5; chance > 2e-3; chance *= n == 1 ? 0.9 : 0.6) {
          laws.add(
              new Law(Arrays.copyOf(new double[] {Math.cos(angle), Math.sin(angle)}, n), chance));
        }
      }
    }

    /**
     * The nominal input either leaves the feedback its headroom alone, or the rest of the range
     * too.
     */
    double[] next(double[] error, boolean starved) {
      double range = tube.limits().inputMax()[0] - tube.limits().inputMin()[0];
      double room = starved ? tube.headroom()[0] : range - tube.headroom()[0];
      double passed = Vec.clamp(Vec.dot(gain[0], error), -room, room);
      return Vec.of(n, i -> Vec.dot(a[i], error) + b[i][0] * passed);
    }

    int cell(double[] centre, double[] direction, double size) {
      int index = 0;
      for (int i = 0; i < n; i++) {
        double place = ((centre[i] + size * direction[i]) / extent[i] + 1) / 2;
        index = index * cells + (int) Math.rint(Vec.clamp(place, 0, 1) * (cells - 1));
      }
      return index;
    }

    double[] point(int index) {
      return Vec.of(
          n,
          i ->
              extent[i]
                  * (2.0 * (i == n - 1 ? index % cells : Math.floorDiv(index, cells)) / (cells - 1)
                      - 1));
    }

    double level(double[] error) {
      return IntStream.range(0, n).mapToDouble(i -> error[i] * Vec.dot(shape[i], error)).sum();
    }

    /** Returns the share of runs that end outside a radius. */
    double play(double radius, int steps) {
      int size = n == 1 ? cells : cells * cells;
      // The adversary aims a little beyond the set, so that the grid's rounding does not cheat it.
      double[] value = Vec.of(size, i -> level(point(i)) > radius * (n == 1 ? 1.01 : 1.15) ? 1 : 0);
      int[][] policy = new int[steps][size];
      for (int k = steps - 1; k >= 0; k--) {
        double[] later = value;
        value = new double[size];
        for (int i = 0; i < size; i++) {
          for (int starved = 0; starved < 2; starved++) {
            double[] centre = next(point(i), starved == 1);
            for (int l = 0; l < laws.size(); l++) {
              Law law = laws.get(l);
              double mean =
                  law.chance * later[cell(centre, law.direction, law.size(true))]
                      + (1 - law.chance) * later[cell(centre, law.direction, law.size(false))];
              if (mean > value[i]) {
                value[i] = mean;
                policy[k][i] = 2 * l + starved;
              }
            }
          }
        }
      }
      RandomGenerator random = new SplittableRandom(1);
      int outside = 0;
      for (int run = 0; run < RUNS; run++) {
        double[] error = new double[n];
        for (int k = 0; k < steps; k++) {
          int move = policy[k][cell(error, error, 0)];
          Law law = laws.get(move / 2);
          error = next(error, move % 2 == 1);
          Vec.addScaled(law.size(random.nextDouble() < law.chance), law.direction, error);
        }
        outside += level(error) > radius ? 1 : 0;
      }
      return (double) outside / RUNS;
    }
  }

  private static Tube tube(String name) {
    TubeDesign scalar =
        Examples.scalar(
            name.equals("unstable") ? 1.1 : 1, Examples.variance(1), Examples.box(10, 0.05, 500));
    TubeDesign design =
        switch (name) {
          case "paper" -> Examples.paper(0.2).headroom(3);
          case "designed" -> Examples.free(0.05).headroom(5);
          default -> scalar.gain(new double[][] {{-0.5}}).headroom(3);
        };
    return design.steps(12).compute();
  }

  @Tag("survey")
  @ParameterizedTest
  @ValueSource(strings = {"integrator", "unstable", "paper", "designed"})
  void noAdversaryPassesEpsilonUnlessTheRadiusIsCutToAQuarter(String name) {
    Tube tube = tube(name);
    double violation = tube.limits().violation();
    double allowed = violation + 4 * Math.sqrt(violation / RUNS);
    double radius = tube.ellipsoid(12).radius();
    Game game = new Game(tube);
    double reached = game.play(radius, 12);
    System.out.printf(
        Locale.ROOT,
        "The adversary reaches %.0f%% of epsilon on the %s plant.%n",
        100 * reached / violation,
        name);
    assertTrue(reached <= allowed, "it reaches " + reached);
    assertTrue(
        game.play(radius / 4, 12) > allowed, "it is too weak to notice a quarter of the radius");
  }
}
