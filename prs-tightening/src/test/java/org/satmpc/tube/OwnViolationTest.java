package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Risk;
import org.satmpc.tubefile.TubeReader;
import org.satmpc.tubefile.TubeWriter;

/** An ε for each limit, on three states that do not see each other. */
class OwnViolationTest {
  private static final double NONE = Double.POSITIVE_INFINITY;
  private static final double[][] IDENTITY = Mat.identity(3).toArray();
  private static final Plant PLANT = Plant.discrete(Mat.identity(3).times(0.6).toArray(), IDENTITY);
  private static final Noise NOISE = Noise.withCovariance(Mat.identity(3).times(0.64).toArray());

  /** With no feedback, each state's error settles at a deviation of 1. */
  private static final double[][] NO_GAIN = new double[3][3];

  private static final Limits SAME =
      Limits.of(Vec.filled(3, -100), Vec.filled(3, 100), 0.05)
          .withStateBox(Vec.filled(3, -200), Vec.filled(3, 200));
  private static final Limits MIXED = SAME.withStateViolation(0.001, 0.1, Double.NaN);

  @TempDir Path folder;

  private static TubeDesign design(Limits limits, TubeMethod method) {
    return TubeDesign.of(PLANT, NOISE, limits).method(method);
  }

  private static double margin(Tube tube, int limit) {
    return tube.faces().get(2 * limit).ultimateMargin();
  }

  @Test
  void gaussianMarginsAreTheQuantiles() {
    Tube tube = design(MIXED, TubeMethod.GAUSSIAN).gain(NO_GAIN).steps(100).compute();
    // The last limit's two sides share 5%.
    double[] quantiles = {3.090232, 1.281552, 1.959964};
    for (int j = 0; j < 6; j++) {
      assertEquals(quantiles[j / 2], tube.faces().get(j).ultimateMargin(), 1e-4);
      assertEquals(0.8 * quantiles[j / 2], tube.faces().get(j).margin(1), 1e-4);
    }
    assertEquals(
        1.644854,
        margin(design(MIXED.withRisk(Risk.EACH), TubeMethod.GAUSSIAN).gain(NO_GAIN).compute(), 2),
        1e-4);
  }

  @Test
  void markovMarginsAreChebyshevs() {
    Tube tube = design(MIXED, TubeMethod.MARKOV).gain(NO_GAIN).compute();
    double[] violations = {0.001, 0.1, 0.05};
    for (int i = 0; i < 3; i++) {
      double ratio = margin(tube, i) * Math.sqrt(violations[i]);
      assertTrue(ratio > 1 - 1e-9 && ratio < 1.01, "ratio " + ratio);
    }
  }

  @Test
  void anOpenLoopEllipsoidIsSizedForEachFace() {
    // τ/(1 − λ) is 3 for P = I.
    Tube tube = design(MIXED, TubeMethod.MARKOV_OPEN_LOOP).gain(NO_GAIN).shape(IDENTITY).compute();
    assertEquals(Math.sqrt(3 / 0.001), margin(tube, 0), 1e-3);
    assertEquals(Math.sqrt(3 / 0.1), margin(tube, 1), 1e-3);
    assertEquals(Math.sqrt(3 / 0.05), margin(tube, 2), 1e-3);
  }

  @Test
  void sampledMarginsLieJustAboveTheQuantiles() {
    Limits limits = SAME.withStateViolation(0.01, 0.1, Double.NaN);
    Tube tube =
        design(limits, TubeMethod.SAMPLED)
            .gain(NO_GAIN)
            .shape(IDENTITY)
            .headroom(1, 1, 1)
            .steps(1)
            .compute();
    double[] quantiles = {2.326348, 1.281552, 1.959964};
    for (int i = 0; i < 3; i++) {
      double ratio = margin(tube, i) / (0.8 * quantiles[i]);
      assertTrue(ratio > 1 && ratio < 1.06, "ratio " + ratio);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MARKOV", "GAUSSIAN"})
  void aLaxLimitDoesNotPayForAStrictOneOnTheSameInput(TubeMethod method) {
    Plant plant = Plant.discrete(new double[][] {{0.9, 0.3}, {0, 0.8}}, new double[][] {{0}, {1}});
    Noise noise = Noise.withCovariance(new double[][] {{0.01, 0}, {0, 0.01}});
    Limits limits =
        Limits.of(new double[] {-20}, new double[] {20}, 0.1)
            .withRisk(Risk.EACH)
            .withStateBox(Vec.filled(2, -30), Vec.filled(2, 30));
    Function<Limits, Tube> tube =
        given -> TubeDesign.of(plant, noise, given).method(method).steps(100).compute();
    Tube mixed = tube.apply(limits.withStateViolation(0.001, 0.1));
    assertEquals(1, margin(mixed, 1) / margin(tube.apply(limits), 1), 0.1);
    assertEquals(1, margin(mixed, 0) / margin(tube.apply(limits.withViolation(0.001)), 0), 0.1);
  }

  @ParameterizedTest
  @EnumSource(names = {"MARKOV", "GAUSSIAN", "MARKOV_OPEN_LOOP"})
  void aFileKeepsEachViolationAndIsProvenAgain(TubeMethod method) throws IOException {
    Limits limits =
        MIXED
            .withLinear("sum", new double[] {1, 1, 0}, -NONE, 300, 0.02)
            .withOutputBox(Vec.filled(3, -NONE), new double[] {NONE, NONE, 150})
            .withOutputViolation(0.3, 0.3, 0.2);
    TubeDesign design =
        TubeDesign.of(
                PLANT.withOutputs(IDENTITY).withOutputNames(List.of("p", "q", "r")), NOISE, limits)
            .method(method)
            .gain(Mat.identity(3).times(-0.3).toArray())
            .headroom(1, 1, 1)
            .steps(10);
    Tube tube = design.compute();
    Path file = folder.resolve("tube.json");
    TubeFile.write(tube, file);
    Tube loaded = TubeFile.read(file);
    assertEquals(TubeFile.toJson(tube), TubeFile.toJson(loaded));
    design.requireMatch(loaded);
    assertArrayEquals(
        new double[] {0.001, 0.1, 0, 0.02, 0.2},
        loaded.limits().stateLimits(loaded.plant()).stream()
            .mapToDouble(limit -> limit.violation().orElse(0))
            .toArray());

    ObjectNode tree = TubeWriter.tree(tube.inner());
    ((ArrayNode) tree.at("/limits/state/violation")).set(1, 0.05);
    assertThrows(InvalidProblemException.class, () -> TubeReader.tube(tree));
    String message =
        assertThrows(
                InvalidProblemException.class,
                () ->
                    TubeDesign.of(loaded.plant(), NOISE, limits.withOutputViolation(0.3, 0.3, 0.1))
                        .requireMatch(loaded))
            .getMessage();
    assertTrue(message.contains("the violation of a limit"), message);
  }

  @Test
  void badViolationsAreRefused() {
    assertThrows(InvalidProblemException.class, () -> SAME.withStateViolation(0, 0.1, 0.1));
    assertThrows(
        InvalidProblemException.class,
        () -> SAME.withLinear("a", new double[] {1, 0, 0}, 0, 1, 0.6));
    assertThrows(
        InvalidProblemException.class, () -> SAME.withStateViolation(0.1).stateLimits(PLANT));
  }
}
