package org.satmpc.bound;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

class CertificateTest {
  private static Mat random(Random random, int rows, int cols, double size) {
    return Mat.zeros(rows, cols).map(zero -> size * random.nextGaussian());
  }

  private static ErrorSystem system(Random random, int n, int m) {
    return new ErrorSystem(
        random(random, n, n, 0.5),
        random(random, n, m, 0.5),
        random(random, m, n, 0.3),
        new double[m],
        Mat.identity(n),
        Mat.zeros(0, n));
  }

  private static double norm(Mat shape, double[] e) {
    return Math.sqrt(Vec.dot(e, shape.times(e)));
  }

  @Tag("survey")
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4, 12, 64})
  void aNoiseFreeStepStaysWithinRhoForAnyAdmissibleNominalInput(int m) {
    Random random = new Random(m);
    for (int plant = 0; plant < 8; plant++) {
      int n = 1 + random.nextInt(5);
      ErrorSystem system = system(random, n, m);
      Mat shape = random(random, n, n, 1).outer().plusIdentity(0.1);
      double[] min = Vec.of(m, i -> random.nextGaussian());
      double[] width = Vec.of(m, i -> 0.1 + 3 * random.nextDouble());
      double[] headroom = Vec.of(m, i -> width[i] / 2 * random.nextDouble());
      Rates rates =
          Certificate.of(
                  new ErrorSystem(
                      system.open(),
                      system.entry(),
                      system.guards(),
                      headroom,
                      system.noise(),
                      system.faces()),
                  shape,
                  new double[0])
              .rates();
      for (int trial = 0; trial < 1000; trial++) {
        double[] e = random(random, 1, n, Math.exp(2 * random.nextGaussian())).row(0);
        double[] v =
            Vec.of(
                m,
                i ->
                    min[i]
                        + headroom[i]
                        + (width[i] - 2 * headroom[i])
                            * Vec.clamp(0.5 + random.nextGaussian(), 0, 1));
        double[] feedback = system.guards().times(e);
        double[] next = system.open().times(e);
        Vec.addScaled(
            1,
            system
                .entry()
                .times(
                    Vec.of(
                        m, i -> Vec.clamp(v[i] + feedback[i], min[i], min[i] + width[i]) - v[i])),
            next);
        assertTrue(norm(shape, next) <= rates.afterOneStep(norm(shape, e)) * (1 + 1e-9) + 1e-12);
      }
    }
  }

  @Test
  void multiplierBoundsTheVerticesAndIsExactForOneInput() {
    Random random = new Random(5);
    for (int m : new int[] {1, 1, 1, 3, 6, 8}) {
      ErrorSystem system = system(random, 4, m);
      double vertices = Certificate.of(system, Mat.identity(4), new double[0]).rates().lambda();
      double bound =
          Multiplier.of(system, Multiplier.search(system)).orElseThrow().spectrum().max();
      assertTrue(bound >= vertices * (1 - 1e-12));
      assertTrue(bound <= vertices * (m == 1 ? 1.0001 : 1.6), bound + " against " + vertices);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 300, Promise.FOR_EVER})
  void chordBoundMeetsMarkovsInequalityAtBothExtremes(int steps) {
    double saturated = MarkovBound.CHORD.radius(new Rates(0.9, 0.5, 0, 2), 0.1, steps);
    assertEquals(2 * (1 - Math.pow(0.9, steps)) / (0.1 * 0.1), saturated, 1e-7);
    double linear =
        MarkovBound.CHORD.radius(new Rates(0.9, 0.5, Double.POSITIVE_INFINITY, 2), 0.1, steps);
    assertEquals(2 * (1 - Math.pow(0.5, steps)) / (0.1 * 0.5), linear, 1e-7);
  }

  @Test
  void blocksRoundALongPromiseUpAndOnlyALittle() {
    for (Rates rates :
        List.of(
            new Rates(1, 0.8, 0, 1),
            new Rates(1, 0.8, 50, 1),
            new Rates(1.0001, 0.9, 4e4, 1),
            new Rates(1.3, 0.9, 1e6, 1))) {
      double exact = new ChordRisk(rates, Integer.MAX_VALUE).radius(0.1, 60_000);
      double blocked = MarkovBound.CHORD.radius(rates, 0.1, 60_000);
      assertTrue(
          Double.isFinite(exact) && blocked >= exact * (1 - 1e-9) && blocked < 1.001 * exact,
          blocked + " against " + exact);
    }
  }

  @Test
  void integratorRadiusGrowsLinearly() {
    assertEquals(
        3 * 500 / 0.1, MarkovBound.OPEN_LOOP.radius(new Rates(1, 0.5, 4, 3), 0.1, 500), 1e-9);
  }

  @Test
  void sampleRankIsTheLargestThatTheConfidenceAllows() {
    ErrorSystem system =
        new ErrorSystem(
            Mat.identity(1),
            Mat.identity(1),
            Mat.identity(1),
            new double[1],
            Mat.identity(1),
            Mat.column(1, -1));
    SamplePlan plan = SamplePlan.of(system, new Promise(0.2, 2, 50, new double[2]), 0.999);
    assertEquals(20_000, plan.paths());
    double logTerm = plan.paths() * Math.log(0.9);
    double cumulative = 0;
    int count = 0;
    while (cumulative + Math.exp(logTerm) <= 0.001 / 100) {
      cumulative += Math.exp(logTerm);
      logTerm += Math.log((plan.paths() - count) / (count + 1.0) / 9);
      count++;
    }
    assertEquals(count, plan.rank());
  }
}
