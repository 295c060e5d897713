package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Risk;

/** Every proven method against the worst nominal input, with noise suited to break it. */
class PromiseTest {
  private static final int RUNS = 40_000;

  private static boolean holds(Tube tube, double marginScale, int steps) {
    double violation = tube.limits().violation();
    return Vec.maxAbs(Examples.exitRates(tube, marginScale, RUNS, steps))
        <= violation + 4 * Math.sqrt(violation * (1 - violation) / RUNS);
  }

  private static void assertHoldsAndIsTight(Tube tube, int steps) {
    assertTrue(tube.proven());
    assertTrue(holds(tube, 1, steps), "the promise is broken");
    assertFalse(holds(tube, 0.5, steps), "half the margins would do");
  }

  @Test
  void effectiveRateFailsUnderRareKicksAndMarkovHolds() {
    TubeDesign design =
        Examples.scalar(0.95, Examples.variance(1).impulse(0.0004), Examples.box(3.1, 0.001, 200))
            .gain(new double[][] {{-0.95}})
            .shape(new double[][] {{1}})
            .headroom(3.1);
    Tube effective = design.method(TubeMethod.MARKOV_EFFECTIVE).compute();
    Tube markov = design.compute();
    assertEquals(1103.1, effective.ultimateEllipsoid().radius(), 0.1);
    assertEquals(7160.7, markov.ultimateEllipsoid().radius(), 0.1);
    assertEquals(
        0.0016,
        Arrays.stream(Examples.exitRates(effective, 1, 4000, 2000)).average().orElseThrow(),
        0.00015);
    assertTrue(
        Arrays.stream(Examples.exitRates(markov, 1, 4000, 2000)).average().orElseThrow() < 1e-5);
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({
    "MARKOV, 0.9",
    "MARKOV, 1",
    "MARKOV, 1.05",
    "MARKOV_OPEN_LOOP, 0.9",
    "MARKOV_OPEN_LOOP, 1"
  })
  void markovTubesHoldAgainstKicksSizedForThem(TubeMethod method, double a) {
    // Kicks just likelier than ε land just inside the first margin, where Markov's inequality is
    // sharp.
    Tube tube =
        Examples.scalar(a, Examples.variance(1).impulse(0.12), Examples.box(10, 0.1, 500))
            .method(method)
            .steps(40)
            .compute();
    assertHoldsAndIsTight(tube, 40);
    Tube rarer =
        Examples.scalar(a, Examples.variance(1).impulse(0.01), Examples.box(10, 0.1, 500))
            .method(method)
            .steps(40)
            .compute();
    assertTrue(holds(rarer, 1, 40));
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({"EACH, 2", "EACH, 3", "JOINT, 3", "JOINT, 0"})
  void gaussianTubeHoldsWhereSaturationIsCommon(Risk risk, double headroom) {
    Limits limits = Examples.box(10, 0.1, 3000, 3000).withRisk(risk);
    assertHoldsAndIsTight(
        TubeDesign.of(Examples.PAPER, Examples.UNIT, limits)
            .method(TubeMethod.GAUSSIAN)
            .headroom(headroom)
            .compute(),
        80);
  }

  @ParameterizedTest
  @CsvSource({"GAUSSIAN, 1", "GAUSSIAN, 1.2", "SAMPLED, 1", "SAMPLED, 1.2"})
  void tightTubesHoldOnIntegratorsAndUnstablePlants(TubeMethod method, double a) {
    assertHoldsAndIsTight(
        Examples.scalar(a, Examples.variance(1), Examples.box(10, 0.1, 50))
            .method(method)
            .steps(60)
            .compute(),
        60);
  }

  @Test
  void sampledTubeHoldsUnderHeavyTails() {
    assertHoldsAndIsTight(
        Examples.paperEach(Examples.UNIT.studentT(2.5))
            .headroom(1)
            .method(TubeMethod.SAMPLED)
            .steps(60)
            .compute(),
        60);
  }

  @Test
  void sampledTubeHoldsUnderBiasedCorrelatedNoise() {
    NoiseSource drifting =
        random -> {
          double[] memory = {random.nextGaussian()};
          return w -> {
            memory[0] = 0.8 * memory[0] + 0.6 * random.nextGaussian();
            w[0] = 0.3 + memory[0];
          };
        };
    TubeDesign design =
        Examples.scalar(0.9, Noise.fromSource(1, drifting), Examples.box(5, 0.1, 100));
    assertHoldsAndIsTight(design.method(TubeMethod.SAMPLED).steps(50).compute(), 50);
    assertFalse(design.compute().proven());
  }

  @ParameterizedTest
  @CsvSource({"GAUSSIAN, 7, 1.05", "SAMPLED, 2, 1.2"})
  void tightMethodsAreNearTheUnsaturatedQuantile(
      TubeMethod method, double headroom, double factor) {
    Mat closed =
        Mat.of(Examples.PAPER.a()).plus(Mat.of(Examples.PAPER.b()).times(Mat.of(Examples.GAIN)));
    Mat covariance = Mat.zeros(2, 2);
    for (int k = 0; k < 100; k++) {
      covariance = closed.times(covariance).times(closed.t()).plusIdentity(1);
    }
    double exact = 0.8416212 * Math.sqrt(covariance.get(0, 0));
    double margin =
        Examples.paperEach(Examples.UNIT)
            .method(method)
            .headroom(headroom)
            .steps(100)
            .compute()
            .faces()
            .get(0)
            .ultimateMargin();
    assertTrue(margin >= exact && margin <= factor * exact, margin + " against " + exact);
  }

  @Test
  void provenIsFalseWhereTheDeclaredNoiseBreaksTheAssumption() {
    Random random = new Random(3);
    double[][] white = Mat.zeros(2000, 2).map(zero -> random.nextGaussian()).toArray();
    double[][] biased = Mat.of(white).map(x -> x + 0.3).toArray();
    double[][] smoothed =
        IntStream.range(1, 2000)
            .mapToObj(k -> Vec.of(2, i -> (white[k][i] + white[k - 1][i]) / 2))
            .toArray(double[][]::new);
    Function<Noise, String> caveat =
        noise -> Examples.paperEach(noise).headroom(10).compute().caveat().orElse("proven");
    assertEquals("proven", caveat.apply(Noise.fromSamples(white, 1)));
    Noise wide = Noise.withCovariance(Mat.identity(2).times(1.2).toArray());
    assertEquals("proven", caveat.apply(wide.recorded(white, 1)));
    assertEquals("proven", caveat.apply(Noise.fromSamples(biased, 1)));
    Noise justShort =
        Noise.withCovariance(
            Mat.of(Noise.fromSamples(white, 1).covariance()).times(0.99).toArray());
    assertTrue(caveat.apply(justShort.recorded(white, 1)).contains("wider"));
    assertTrue(caveat.apply(Noise.fromSamples(smoothed, 1)).contains("correlated"));
    assertTrue(caveat.apply(Noise.fromSamples(white, 5)).contains("correlated"));
    assertTrue(
        caveat
            .apply(Examples.UNIT.recorded(Mat.of(white).times(1.3).toArray(), 1))
            .contains("wider"));
    assertFalse(
        Examples.paperEach(Examples.UNIT.laplace()).method(TubeMethod.GAUSSIAN).compute().proven());
  }

  @Test
  void theMeanOfResidualsMovesIntoTheOffset() {
    double[][] residuals = {{1.07}, {-0.93}};
    Tube tube =
        Examples.scalar(0.99, Noise.fromSamples(residuals, 1), Examples.box(1, 0.2, 500)).compute();
    assertTrue(tube.proven());
    assertEquals(0.07, tube.plant().offset()[0], 1e-15);
    assertArrayEquals(new double[] {1, -1}, Mat.of(tube.noise().samples()).t().row(0), 1e-15);
    assertTrue(holds(tube, 1, 300));
  }

  @Test
  void nothingPastTheLastStepPassesForProven() {
    Tube tube =
        Examples.scalar(1, Examples.variance(1), Examples.box(10, 0.1, 500)).steps(20).compute();
    assertEquals(tube.faces().get(0).ultimateMargin(), tube.faces().get(0).margin(20), 1e-6);
    assertEquals(Examples.INF, tube.faces().get(0).margin(21));
    assertEquals(Examples.INF, tube.ellipsoid(21).radius());
  }
}
