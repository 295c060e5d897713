package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;

/** An easier problem needs no more margin, beyond 2%. {@code -Dplants=1000} makes this a survey. */
class EasierProblemTest {
  private static final int PLANTS = Integer.getInteger("plants", 4);

  private static Plant plant(RandomGenerator random, int mostStates) {
    int n = 1 + random.nextInt(mostStates);
    int m = 1 + random.nextInt(2);
    Mat raw = Mat.zeros(n, n).map(zero -> random.nextGaussian());
    return Plant.discrete(
        raw.times((0.7 + 0.35 * random.nextDouble()) / Stability.dominant(raw).radius()).toArray(),
        Mat.zeros(n, m).map(zero -> random.nextGaussian()).toArray());
  }

  private static RandomGenerator mixed(int seed) {
    return new Random(new SplittableRandom(seed).nextLong());
  }

  private static TubeDesign design(
      Plant plant, double variance, double violation, double[] min, double[] max) {
    int m = plant.inputs();
    return TubeDesign.of(
        plant,
        Noise.withCovariance(Mat.identity(plant.states()).times(variance).toArray()),
        Limits.of(Vec.filled(m, -1), Vec.filled(m, 1), violation).withStateBox(min, max));
  }

  private static double margin(TubeDesign design) {
    return Examples.worst(design.computeUnchecked());
  }

  private static void checkNeighbours(
      RandomGenerator random, TubeMethod method, boolean chosenHeadroom, int seed) {
    Plant plant = plant(random, 4);
    int n = plant.states();
    int m = plant.inputs();
    double variance = Math.pow(10, -2.5 - 2 * random.nextDouble());
    BiFunction<Double, Double, TubeDesign> problem =
        (noise, violation) -> {
          TubeDesign design =
              design(
                      plant,
                      noise,
                      violation,
                      Vec.filled(n, -Examples.INF),
                      Vec.of(n, i -> i == 0 ? 1e3 : Examples.INF))
                  .method(method)
                  .steps(200);
          return chosenHeadroom ? design : design.headroom(Vec.filled(m, 0.3));
        };
    TubeDesign hard = problem.apply(variance, 0.05);
    double allowed = 1.02 * margin(hard);
    assertTrue(margin(hard.steps(150)) <= allowed, "fewer steps, plant " + seed);
    assertTrue(margin(problem.apply(variance, 0.052)) <= allowed, "larger ε, plant " + seed);
    assertTrue(
        margin(problem.apply(0.95 * variance, 0.05)) <= allowed, "less noise, plant " + seed);
    for (TubeDesign fixed : List.of(hard.lqrGain(), hard.gain(new double[m][n]))) {
      assertTrue(allowed / 1.02 <= 1.005 * margin(fixed), "a fixed gain, plant " + seed);
    }
  }

  @ParameterizedTest
  @CsvSource({"MARKOV, true", "MARKOV, false", "GAUSSIAN, true"})
  void onRandomPlants(TubeMethod method, boolean chosenHeadroom) {
    for (int seed = 0; seed < PLANTS; seed++) {
      checkNeighbours(mixed(seed), method, chosenHeadroom, seed);
    }
  }

  /** The first two have false minima in their shares, and the last is far from any LQR gain. */
  @ParameterizedTest
  @ValueSource(ints = {131, 159, 188})
  void whereTheFeedbackSaturatesOften(int seed) {
    checkNeighbours(new Random(seed), TubeMethod.MARKOV, true, seed);
  }

  /** Noise grows through the ranges where the discount of width fades, and where headroom grows. */
  @ParameterizedTest
  @CsvSource({"6, MARKOV, 0.14, 0.42", "27, GAUSSIAN, 0.9, 2"})
  void asTheMarginsFillTheirLimits(int seed, TubeMethod method, double from, double to) {
    RandomGenerator random = mixed(seed);
    Plant plant = plant(random, 3);
    int n = plant.states();
    double unit = Math.pow(10, -1.5 - random.nextDouble());
    double deviation = method == TubeMethod.GAUSSIAN ? 3 * unit : unit;
    double narrowest = method == TubeMethod.GAUSSIAN ? 15 * unit : 12 * unit;
    double[] widths = Vec.of(n, i -> narrowest * Math.pow(20, i == 0 ? 0 : random.nextDouble()));
    double easier = 0;
    for (double factor = from; factor < to; factor *= 1.12) {
      List<Face> faces =
          design(plant, Math.pow(factor * deviation, 2), 0.05, Vec.of(n, i -> -widths[i]), widths)
              .method(method)
              .steps(100)
              .computeUnchecked()
              .faces();
      double share = Vec.maxAbs(Vec.of(2 * n, j -> faces.get(j).ultimateMargin() / widths[j / 2]));
      assertTrue(easier <= 1.02 * share, easier + " with less noise than for " + share);
      easier = Math.max(easier, share);
    }
  }

  @Test
  void aDesignIsNearTheBestGainOnAGrid() {
    // No LQR gain comes within 5% here: the best is weaker than the one of least effort.
    RandomGenerator random = mixed(3);
    Plant plant = plant(random, 4);
    TubeDesign design =
        design(
                plant,
                Math.pow(10, -2.5 - 2 * random.nextDouble()),
                0.05,
                Vec.filled(2, -Examples.INF),
                new double[] {1e3, Examples.INF})
            .steps(200)
            .headroom(0.3);
    double best = Examples.INF;
    for (double first = 0.35; first < 0.9; first += 0.1) {
      for (double ratio = 0.14; ratio < 0.157; ratio += 0.004) {
        best = Math.min(best, margin(design.gain(new double[][] {{first, -ratio * first}})));
      }
    }
    double margin = margin(design);
    assertTrue(margin <= 1.02 * best && best <= 1.02 * margin, margin + " against " + best);
  }
}
