package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.text.Text;
import org.satmpc.tubefile.TubeReader;
import org.satmpc.tubefile.TubeWriter;

class TubeDesignTest {
  private static String refusal(TubeDesign design) {
    return assertThrows(NoSolutionException.class, design::compute).getMessage();
  }

  @ParameterizedTest
  @CsvSource({"0.2, 6.642", "0.05, 13.53"})
  void designedTubeReachesTheBestKnownMargin(double violation, double known) {
    assertTrue(Examples.worst(Examples.free(violation).compute()) < 1.005 * known);
  }

  @Tag("survey")
  @ParameterizedTest
  @EnumSource(TubeMethod.class)
  void designingEitherPartAloneIsNoWorseThanThePapers(TubeMethod method) {
    TubeDesign free = Examples.free(0.2).method(method).steps(60);
    double given = Examples.worst(free.gain(Examples.GAIN).shape(Examples.SHAPE).compute());
    Tube withGain = free.gain(Examples.GAIN).compute();
    Tube withShape = free.shape(Examples.SHAPE).compute();
    assertArrayEquals(Examples.GAIN, withGain.gain());
    assertArrayEquals(Examples.SHAPE, withShape.shape());
    assertTrue(
        Examples.worst(withGain) <= 1.01 * given && Examples.worst(withShape) <= 1.01 * given);
  }

  @Tag("survey")
  @ParameterizedTest
  @EnumSource(names = {"MARKOV", "GAUSSIAN", "SAMPLED"})
  void marginsFollowAChangeOfUnitsAndRepeatExactly(TubeMethod method) {
    double[] units = {1e3, 3e-4};
    Plant plant =
        Plant.discrete(
            Mat.of(Examples.PAPER.a()).scaleRows(units).scaleCols(Vec.reciprocal(units)).toArray(),
            Mat.of(Examples.PAPER.b()).scaleRows(units).toArray());
    Noise noise = Noise.withCovariance(Mat.identity(2).scaleBoth(units).toArray());
    Tube scaled =
        TubeDesign.of(plant, noise, Examples.box(10, 0.2, 30 * units[0], 30 * units[1]))
            .headroom(4)
            .method(method)
            .steps(50)
            .compute();
    TubeDesign design = Examples.free(0.2).headroom(4).method(method).steps(50);
    Tube plain = design.compute();
    for (int j = 0; j < 4; j++) {
      assertEquals(
          1,
          scaled.faces().get(j).ultimateMargin()
              / units[j / 2]
              / plain.faces().get(j).ultimateMargin(),
          1e-6);
    }
    assertEquals(TubeFile.toJson(plain), TubeFile.toJson(design.compute()));
  }

  @Test
  void aNarrowLimitGetsTheSmallerMargin() {
    Tube tube =
        TubeDesign.of(Examples.PAPER, Examples.UNIT, Examples.box(10, 0.2, 6, 300))
            .headroom(7)
            .compute();
    assertTrue(
        tube.faces().get(0).ultimateMargin() < 6 && tube.faces().get(2).ultimateMargin() > 6.674);
  }

  @Tag("survey")
  @Test
  void sixtyFourInputsGetATubeThatLastsForEver() {
    Random random = new Random(1);
    Plant plant =
        Plant.discrete(
            Mat.identity(6).times(0.9).toArray(),
            Mat.zeros(6, 64).map(zero -> random.nextGaussian()).toArray());
    Limits limits =
        Limits.of(Vec.filled(64, -1), Vec.filled(64, 1), 0.1)
            .withStateBox(Vec.filled(6, -50), Vec.filled(6, 50));
    Tube tube =
        TubeDesign.of(plant, Noise.withCovariance(Mat.identity(6).toArray()), limits).compute();
    // With no feedback, P = I gives the margin √(6/(0.19 · 0.1)) = 17.8; no tube beats √(6/0.1).
    assertTrue(
        tube.lambda() < 1 && Examples.worst(tube) < 12 && Examples.worst(tube) > Math.sqrt(60),
        "margin " + Examples.worst(tube));
  }

  @Test
  void withoutStateLimitsTheGainIsTheLqrGain() {
    Tube tube =
        Examples.scalar(
                1, Examples.variance(1), Limits.of(new double[] {-9}, new double[] {9}, 0.1))
            .steps(10)
            .compute();
    assertEquals((1 - Math.sqrt(5)) / 2, tube.gain()[0][0], 1e-12);
  }

  @ParameterizedTest
  @CsvSource({"MARKOV, 0.95", "MARKOV, 1", "MARKOV, 3", "GAUSSIAN, 3", "SAMPLED, 3"})
  void withoutStateLimitsNoHeadroomIsChosen(TubeMethod method, double pole) {
    Limits limits = Limits.of(new double[] {0}, new double[] {100}, 1e-9).withInputRate(1);
    TubeDesign design =
        Examples.scalar(pole, Examples.variance(0.01), limits).method(method).steps(1000);
    Tube tube = new Tube(TubeReader.tube(TubeWriter.tree(design.compute().inner())));
    assertArrayEquals(new double[] {0, 0}, Vec.join(tube.headroom(), tube.rateHeadroom()));
    Tube given = design.headroom(5).compute();
    assertArrayEquals(new double[] {5, 0}, Vec.join(given.headroom(), given.rateHeadroom()));
  }

  @Test
  void headroomMakesWayOnlyForASetpointNearAStateLimit() {
    // The state rests at ten times the input, so 99 leaves the input 0.1 of its range.
    Function<Double, TubeDesign> below =
        max ->
            Examples.scalar(
                0.9,
                Examples.variance(0.01),
                Limits.of(new double[] {0}, new double[] {10}, 0.05)
                    .withStateBox(new double[] {-Examples.INF}, new double[] {max}));
    assertTrue(below.apply(101.0).setpoints(new double[] {99}).compute().headroom()[0] < 0.1);
    double unnamed = below.apply(150.0).compute().headroom()[0];
    assertTrue(unnamed > 0.1);
    assertEquals(unnamed, below.apply(150.0).setpoints(new double[] {99}).compute().headroom()[0]);
  }

  @Test
  void noNoiseNeedsNoMargin() {
    assertEquals(
        0,
        Examples.worst(
            Examples.scalar(0.5, Examples.variance(0), Examples.box(1, 0.1, 1)).compute()));
  }

  @Test
  void anUnstabilisableModeIsNamed() {
    Plant plant =
        Plant.discrete(new double[][] {{1.1, 0}, {1, 0.5}}, Examples.PAPER.b())
            .withStateNames(List.of("drift", "speed"));
    String message =
        refusal(TubeDesign.of(plant, Examples.UNIT, Examples.box(1, 0.1, 9, 9)).steps(10));
    assertTrue(
        message.contains("not stabilisable") && message.contains("1.1, mostly in drift"), message);
  }

  @Tag("survey")
  @Test
  void adviceForATubeThatDoesNotFitIsTrue() {
    TubeDesign design =
        TubeDesign.of(Examples.PAPER, Examples.UNIT, Examples.box(10, 0.2, 3, 40)).headroom(7);
    String message = refusal(design);
    double margin = design.method(TubeMethod.GAUSSIAN).compute().faces().get(0).ultimateMargin();
    assertTrue(message.contains("x1 needs a margin of") && message.contains("6 apart"), message);
    assertTrue(
        message.contains("tube.method: gaussian fits: x1 needs " + Text.number(margin, 3)),
        message);
  }

  @Test
  void aSampleCountOutOfReachIsRefused() {
    assertTrue(
        refusal(Examples.paper(1e-9).method(TubeMethod.SAMPLED).steps(1000))
            .contains("out of reach"));
  }

  @Tag("survey")
  @Test
  void anInputThatCanRestOnlyBeyondItsLimitIsNamedInPlaceOfAdvice() {
    Limits limits =
        Limits.of(new double[] {0.5}, new double[] {1}, 0.1)
            .withStateBox(new double[] {-1}, new double[] {1});
    TubeDesign design = Examples.scalar(1, Examples.variance(1), limits);
    for (String message : List.of(refusal(design), refusal(design.steps(100)))) {
      assertTrue(
          message.contains("u1 can rest only at 0, which is beyond its limit of 0.5"), message);
      assertFalse(message.contains("tube."), message);
    }
  }

  @Tag("survey")
  @Test
  void adviceThatFitsButLeavesNoSteadyStateIsNotPrinted() {
    // Resting takes u = −7, which a headroom of 8 in ±10 rules out.
    Plant plant = Plant.discrete(new double[][] {{1}}, new double[][] {{1}}, new double[] {7});
    TubeDesign design =
        TubeDesign.of(plant, Examples.variance(1).laplace(), Examples.box(10, 0.1, 6))
            .steps(100)
            .headroom(1);
    assertTrue(Examples.worst(design.headroom(8).compute()) < 6);
    String message = refusal(design);
    assertFalse(message.contains("tube.headroom: [8]"), message);
  }

  @Test
  void anInputThatCannotMoveIsSentToTheOffset() {
    assertTrue(
        assertThrows(
                InvalidProblemException.class,
                () -> Limits.of(new double[] {2}, new double[] {2}, 0.1))
            .getMessage()
            .contains("plant.offset"));
  }
}
