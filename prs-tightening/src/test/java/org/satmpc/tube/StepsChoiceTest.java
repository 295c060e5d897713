package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.error.NoSolutionException;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.proof.StepsReason;
import org.satmpc.tubefile.TubeReader;
import org.satmpc.tubefile.TubeWriter;

class StepsChoiceTest {
  private static TubeDesign scalar(double pole, double limit) {
    return Examples.scalar(pole, Examples.variance(0.01), Examples.box(5, 0.05, limit));
  }

  /** With no feedback the margin is Chebyshev's, √(W(1 − a²ᵏ)/((1 − a²)ε)). */
  private static TubeDesign open(double pole, double limit) {
    return scalar(pole, limit).headroom(0);
  }

  private static double chebyshev(double pole, double steps) {
    return Math.sqrt(0.01 * (1 - Math.pow(pole, 2 * steps)) / (1 - pole * pole) / 0.05);
  }

  private static void assertChosen(int steps, StepsReason reason, Tube tube) {
    assertEquals(OptionalInt.of(steps), tube.steps());
    assertEquals(Optional.of(reason.clause), tube.stepsReason());
  }

  @Test
  void aPromiseLastsForEverUnlessThatTakesSeveralTimesTheMargin() {
    // For ever takes 2.3 times the margin of 1000 steps at the first pole, and 7.1 at the second.
    Tube endless = open(0.9999, 1e4).compute();
    assertEquals(OptionalInt.empty(), endless.steps());
    assertEquals(Optional.empty(), endless.stepsReason());
    assertEquals(1, Examples.worst(endless) / chebyshev(0.9999, Examples.INF), 0.01);
    Tube limited = open(0.99999, 1e4).compute();
    assertChosen(1000, StepsReason.MARGIN, limited);
    assertEquals(1, Examples.worst(limited) / chebyshev(0.99999, 1000), 0.01);
  }

  @Test
  void fewerStepsAreChosenUntilTheMarginsFit() {
    // The margins are 31.6 for ever, 13.5 for 1000 steps, 9.8 for 500, 6.3 for 200 and 4.4 for 100.
    assertChosen(1000, StepsReason.NO_FIT, open(0.9999, 20).compute());
    assertChosen(100, StepsReason.NO_FIT, open(0.9999, 8).compute());
    String message = assertThrows(NoSolutionException.class, open(0.9999, 4)::compute).getMessage();
    assertTrue(message.contains("needs a margin of 31.6"), message);
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({
    "MARKOV, 1, 1000, NOT_STABLE",
    "GAUSSIAN, 1, 1000, NOT_STABLE",
    "GAUSSIAN, 1.2, 10000, NOT_STABLE",
    "SAMPLED, 0.5, 200, SAMPLED"
  })
  void whereNothingLastsForEverTheStepsAreChosen(
      TubeMethod method, double pole, int steps, StepsReason reason) {
    Tube tube = scalar(pole, 10).method(method).compute();
    assertChosen(steps, reason, tube);
    // No feedback beats the quantile of one step's noise.
    double least = method == TubeMethod.MARKOV ? 0.1 / Math.sqrt(0.05) : 0.196;
    assertEquals(1.1, Examples.worst(tube) / least, 0.1);
  }

  @Tag("survey")
  @ParameterizedTest
  @ValueSource(doubles = {1.1, 1.2})
  void anUnstablePlantGetsTheMostRoundStepsWhoseMarginsAreSmall(double pole) {
    TubeDesign design = scalar(pole, 10).headroom(1.5);
    Tube tube = design.compute();
    List<Integer> round = List.of(100, 200, 500, 1000, 2000, 5000);
    int next = round.get(round.indexOf(tube.steps().orElseThrow()) + 1);
    double small = 2 * Examples.worst(design.steps(pole < 1.11 ? 20 : 10).compute());
    assertTrue(Examples.worst(tube) <= small, "margin " + Examples.worst(tube));
    assertTrue(tube.steps().orElseThrow() >= 100);
    assertTrue(Examples.worst(Examples.unchecked(design.steps(next))) > small);
  }

  @Test
  void aGivenGainWithNoBoundForEverGetsSteps() {
    Plant plant = Plant.discrete(new double[][] {{0.95, 0.5}, {0, 0.95}}, Examples.PAPER.b());
    Tube tube =
        TubeDesign.of(plant, Examples.UNIT, Examples.box(1e4, 0.05, 1e3, 1e3))
            .gain(new double[][] {{-1.8, -1.9}})
            .method(TubeMethod.GAUSSIAN)
            .compute();
    assertChosen(10_000, StepsReason.NO_BOUND, tube);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1, 1})
  void withNoStateLimitEvenAWildPlantHasATube(double gain) {
    Limits limits = Limits.of(new double[] {-1}, new double[] {1}, 0.05);
    TubeDesign design = Examples.scalar(3, Examples.variance(1), limits);
    assertChosen(1000, StepsReason.NOT_STABLE, design.gain(new double[][] {{3 * gain}}).compute());
  }

  @Test
  void aStoredTubeWithChosenStepsMatchesTheProblemThatHasNone() {
    TubeDesign design = scalar(1, 10).method(TubeMethod.GAUSSIAN);
    ObjectNode tree = TubeWriter.tree(design.compute().inner());
    Tube stored = new Tube(TubeReader.tube(tree));
    assertChosen(1000, StepsReason.NOT_STABLE, design.adopt(stored));
    assertEquals(Optional.empty(), design.steps(1000).adopt(stored).stepsReason());
    assertThrows(InvalidProblemException.class, () -> design.steps(500).requireMatch(stored));
    Tube given = design.steps(1000).compute();
    assertThrows(InvalidProblemException.class, () -> design.requireMatch(given));
    for (ObjectNode wrong :
        List.of(tree.deepCopy().put("stepsReason", "whim"), tree.deepCopy().putNull("steps"))) {
      String message =
          assertThrows(InvalidProblemException.class, () -> TubeReader.tube(wrong)).getMessage();
      assertTrue(message.contains("stepsReason"), message);
    }
  }
}
