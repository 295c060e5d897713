package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.io.Json;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.tubefile.TubeReader;

/** What users may expect of a designed gain and a chosen headroom. */
class SearchQualityTest {

  private static Noise diagonal(double... variances) {
    return Noise.withCovariance(Mat.diagonal(variances).toArray());
  }

  private static Limits limits(
      double min, double max, double violation, double[] stateMin, double[] stateMax) {
    return Limits.of(new double[] {min}, new double[] {max}, violation)
        .withStateBox(stateMin, stateMax);
  }

  private static double margin(TubeDesign design) {
    return Examples.worst(design.compute());
  }

  /** Returns a random plant, stable or not, with a limit on its first state. */
  private static TubeDesign randomDesign(int seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    int n = 1 + random.nextInt(4);
    int m = 1 + random.nextInt(2);
    Mat raw = Mat.zeros(n, n).map(zero -> random.nextGaussian());
    Plant plant =
        Plant.discrete(
            raw.times((0.7 + 0.35 * random.nextDouble()) / Stability.dominant(raw).radius())
                .toArray(),
            Mat.zeros(n, m).map(zero -> random.nextGaussian()).toArray());
    Noise noise = diagonal(Vec.filled(n, Math.pow(10, -2.5 - 2 * random.nextDouble())));
    Limits limits =
        Limits.of(Vec.filled(m, -1), Vec.filled(m, 1), 0.05)
            .withStateBox(
                Vec.filled(n, -Examples.INF), Vec.of(n, i -> i == 0 ? 1e3 : Examples.INF));
    return TubeDesign.of(plant, noise, limits).steps(200).headroom(Vec.filled(m, 0.3));
  }

  @Tag("survey")
  @ParameterizedTest
  @EnumSource(names = {"MARKOV", "GAUSSIAN"})
  void aDesignIsNoWorseThanTheLqrOrNoFeedback(TubeMethod method) {
    for (int seed = 0; seed < 4; seed++) {
      TubeDesign design = randomDesign(seed).method(method);
      Tube tube = design.compute();
      double[][] none = new double[tube.plant().inputs()][tube.plant().states()];
      for (TubeDesign fixed : List.of(design.lqrGain(), design.gain(none))) {
        assertTrue(
            Examples.worst(tube) <= 1.005 * Examples.worst(Examples.unchecked(fixed)),
            "plant " + seed);
      }
    }
  }

  @Tag("survey")
  @Test
  void aDesignIsNearTheBestGainOnAGrid() {
    // No LQR gain comes within 5% here: the best is weaker than the one of least effort.
    TubeDesign design = randomDesign(3);
    double best = Examples.INF;
    for (double first = 0.35; first < 0.9; first += 0.1) {
      for (double ratio = 0.14; ratio < 0.157; ratio += 0.004) {
        best =
            Math.min(
                best,
                Examples.worst(
                    Examples.unchecked(design.gain(new double[][] {{first, -ratio * first}}))));
      }
    }
    double margin = margin(design);
    assertTrue(margin <= 1.02 * best && best <= 1.02 * margin, margin + " against " + best);
  }

  @Tag("survey")
  @Test
  void aSlowDoubleIntegratorGetsASmallMarginForAnySteps() {
    Plant plant =
        Plant.continuous(new double[][] {{-0.001, 1}, {0, -0.01}}, new double[][] {{0}, {1}}, 0.1);
    TubeDesign design =
        TubeDesign.of(
            plant,
            diagonal(0, 1e-6),
            limits(-5, 5, 0.05, Vec.filled(2, -Examples.INF), new double[] {1, Examples.INF}));
    for (int steps : new int[] {10_000, 1000, 200, 20}) {
      double margin = margin(design.steps(steps));
      assertTrue(margin <= 0.0032, steps + " steps need " + margin);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MARKOV", "GAUSSIAN"})
  void aSlowStateThatNothingTouchesCostsNothing(TubeMethod method) {
    Plant plant =
        Plant.discrete(new double[][] {{0.9, 0}, {0, 0.9999}}, new double[][] {{0.1}, {0}});
    double with =
        margin(
            TubeDesign.of(plant, diagonal(1e-4, 0), Examples.box(3, 0.05, 2, Examples.INF))
                .method(method));
    double without =
        margin(
            TubeDesign.of(
                    Plant.discrete(new double[][] {{0.9}}, new double[][] {{0.1}}),
                    diagonal(1e-4),
                    Examples.box(3, 0.05, 2))
                .method(method));
    assertEquals(without, with, 1e-6);
    // One step's noise alone takes 0.01/√0.05 = 0.0447.
    assertTrue(with < 0.05, "margin " + with);
  }

  @Tag("survey")
  @Test
  void aDesignedGainBeatsNoFeedbackOnAStiffPlant() {
    Plant plant =
        Plant.continuous(
            new double[][] {{-0.002, 0.002}, {1 / 30_000.0, -4e-5}},
            new double[][] {{2e-6}, {0}},
            60);
    Noise noise = diagonal(0.0025, 1e-6);
    TubeDesign design =
        TubeDesign.of(
            plant,
            noise,
            limits(
                0, 7000, 0.05, new double[] {20, -Examples.INF}, new double[] {22, Examples.INF}));
    double chebyshev =
        Math.sqrt(
            Lyapunov.solve(Mat.of(plant.a()), Mat.of(noise.covariance())).orElseThrow().get(0, 0)
                / 0.05);
    assertEquals(chebyshev, margin(design.gain(new double[1][2])), 0.002 * chebyshev);
    assertTrue(margin(design) < chebyshev);
  }

  @Test
  void whereFeedbackHardlyHelpsItIsGentle() {
    // Deadbeat feedback would save 1 − √(1 − 0.1²), which is 0.5%.
    TubeDesign design = Examples.scalar(0.1, Examples.variance(1), Examples.box(100, 0.1, 50));
    Tube tube =
        design.lqrWeights(new double[][] {{1}}, new double[][] {{1e3}}, new double[1][1]).compute();
    assertEquals(0, tube.gain()[0][0], 1e-3);
    assertEquals(0, tube.headroom()[0], 0.01);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e6, 1e20, Double.POSITIVE_INFINITY})
  void aWideRangeLosesOnlyWhatTheFeedbackUses(double max) {
    Tube tube =
        Examples.scalar(
                0.9,
                Examples.variance(1),
                limits(0, max, 0.05, new double[] {-Examples.INF}, new double[] {1e4}))
            .compute();
    assertTrue(tube.headroom()[0] < 50, "headroom " + tube.headroom()[0]);
    assertTrue(Examples.worst(tube) < 1.05 / Math.sqrt(0.05));
  }

  @ParameterizedTest
  @EnumSource(names = {"MARKOV", "GAUSSIAN"})
  void anInputWithNoLimitHoldsAnUnstablePlantForEver(TubeMethod method) throws IOException {
    TubeDesign design =
        Examples.scalar(1.5, Examples.variance(1), Examples.box(Examples.INF, 0.05, 50))
            .method(method);
    Tube tube = design.compute();
    double deadbeat = method == TubeMethod.MARKOV ? 1 / Math.sqrt(0.05) : 1.959964;
    assertTrue(
        Examples.worst(tube) >= deadbeat - 1e-6 && Examples.worst(tube) < 1.02 * deadbeat,
        "margin " + Examples.worst(tube));
    Tube loaded = new Tube(TubeReader.tube(Json.strict().readTree(TubeFile.toJson(tube))));
    design.requireMatch(loaded);
    assertEquals(-Examples.INF, loaded.limits().inputMin()[0]);
  }
}
