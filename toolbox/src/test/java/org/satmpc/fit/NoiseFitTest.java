package org.satmpc.fit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.log.Log;
import org.satmpc.log.LogOptions;
import org.satmpc.log.LogReader;
import org.satmpc.model.Progress;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;

class NoiseFitTest {
  private static final double[] TRUE = {0.04, 0.09, 0.002};

  /** The guesses are far off. */
  private static final ProblemSpec PROBLEM =
      ProblemFile.parse(
"""
plant: {A: 0.7, B: 0.3, dt: 2, states: [level], inputs: [valve]}
noise: {covariance: 5}
sensors: {covariance: 0.001}
disturbances: {unmeasured: {at: inputs, drift: 1}}
limits: {input: {min: -5, max: 5}, violation: 0.1}
""",
          Path.of("p.yaml"));

  @TempDir Path folder;

  private static Log log(long seed, int steps, double pole, boolean kicks) {
    RandomGenerator random = new SplittableRandom(seed);
    double[][] readings = new double[steps][1];
    double[][] inputs = new double[steps][1];
    double x = 7;
    double load = 1;
    for (int k = 0; k < steps; k++) {
      double error = random.nextGaussian() * (!kicks ? 0.3 : random.nextInt(25) == 0 ? 3 : 0.1);
      readings[k][0] = k % 17 == 5 ? Double.NaN : x + error;
      inputs[k][0] = k % 40 < 20 ? 3 : -3;
      x =
          pole * x
              + (1 - pole) * (inputs[k][0] + load)
              + Math.sqrt(TRUE[0]) * random.nextGaussian();
      load += Math.sqrt(TRUE[2]) * random.nextGaussian();
    }
    return new Log(readings, inputs, 2, List.of());
  }

  private static NoiseFit fit(Log log) {
    return NoiseFit.of(PROBLEM, log, Progress.NONE);
  }

  @Tag("survey")
  @Test
  void intervalsCoverTheTrueVariancesAsOftenAsTheyClaim() {
    List<NoiseFit> fits =
        IntStream.range(0, 200)
            .parallel()
            .mapToObj(seed -> fit(log(seed, 700, 0.7, false)))
            .toList();
    for (int i = 0; i < TRUE.length; i++) {
      int at = i;
      double covered =
          (double)
              fits.stream()
                  .filter(fit -> fit.lower()[at] <= TRUE[at] && TRUE[at] <= fit.upper()[at])
                  .count();
      System.out.println(
          "Intervals of variance " + i + " cover it in " + (int) covered + " of 200 logs.");
      // 190 are expected, with a deviation of 3.1.
      assertEquals(190, covered, 9);
    }
    Map<NoiseFit.Finding, Long> findings =
        fits.stream().collect(Collectors.groupingBy(NoiseFit::finding, Collectors.counting()));
    assertTrue(findings.get(NoiseFit.Finding.GAUSSIAN) >= 185, findings.toString());
  }

  @Test
  void aSlowSwingThatOneStepHidesShowsOverTheHorizon() {
    // A random walk of variance 1 gains a slope of 0.45, which is 2 deviations in 20 steps.
    RandomGenerator random = new SplittableRandom(3);
    double[][] readings = new double[2000][1];
    for (int k = 1; k < readings.length; k++) {
      readings[k][0] = readings[k - 1][0] + random.nextGaussian() + (k < 1000 ? 0 : 0.45);
    }
    ProblemSpec walk =
        ProblemFile.parse(
            "{plant: {A: 1, B: 1}, noise: {covariance: 1}, limits: {input: {min: -1, max: 1}}}",
            Path.of("p.yaml"));
    Log log = new Log(readings, new double[2000][1], 1, List.of());
    Predictor predictor = new Unknowns(walk).predictor(new double[] {1});
    assertEquals(20, predictor.variancesAhead(100, 20)[0], 1e-6);
    assertEquals(readings[480][0], predictor.ahead(log, 20)[500][0], 1e-6);
    Coverage late = Coverage.of(predictor, log, 1020, 20).get(0);
    assertEquals(0.52, late.outside(), 0.15);
    assertTrue(late.chance() < 1e-6);
    Log early = new Log(Arrays.copyOf(readings, 1000), new double[1000][1], 1, List.of());
    assertTrue(Coverage.of(predictor, early, 100, 20).get(0).chance() > 0.01);
  }

  @Test
  void theFindingTellsHeavyTailsAWrongModelAndAShortLog() {
    assertEquals(NoiseFit.Finding.MARKOV, fit(log(1, 2000, 0.7, true)).finding());
    assertEquals(NoiseFit.Finding.MODEL_OFF, fit(log(1, 2000, 0.85, false)).finding());
    assertEquals(NoiseFit.Finding.TOO_SHORT, fit(log(1, 80, 0.7, false)).finding());
  }

  private Log read(String text) throws IOException {
    return LogReader.read(
        Files.writeString(folder.resolve("log.csv"), text),
        PROBLEM.readingNames(),
        PROBLEM.plant().inputNames(),
        List.of(),
        new LogOptions(Map.of(), OptionalDouble.empty(), PROBLEM.dt(), Optional.empty()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,level,valve\n0,1.5,7\n2.1,,7\n5.9,2.5,7\n8,3,8",
        "Run 12 of the rig\nNote;Valve [%];Time (s);LEVEL\nok;7;0;1,5\n;7;2;NaN\nx;7;6;2,5\n;8;8;3",
        "# t level valve\n 0  1.5 7%\n 2 - 7%\n 6 2.5 7%\n 8 3 8%",
"""
timestamp,valve,level
2026-01-31 23:59:58,7,1.5
2026-02-01 00:00:00,,NA
2026-02-01T00:00:04Z,7,2.5
01.02.2026 00:00:06,8,3\
"""
      })
  void logsAreMatchedByNameWithGapsAndJitter(String text) throws IOException {
    Log log = read(text);
    assertArrayEquals(
        new double[][] {{1.5}, {Double.NaN}, {Double.NaN}, {2.5}, {3}}, log.readings());
    assertArrayEquals(new double[][] {{7}, {7}, {7}, {7}, {8}}, log.drives());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "time,level/0,1/2,1|--column valve=",
        "time,level,valve/0,1,1/120,1,1|--period 120",
        "time,level,valve/0,1,1/2,1,1/4,1,1/1,1,1|line 5",
        "time,level,valve/0,1,1/2,1x,1|1x",
        "0,1,1/2,1,1|no names",
        "time,level,Level ,level,valve/0,1,1,1,1|several"
      })
  void aBadLogIsRefusedWithItsCause(String text, String cause) {
    String message =
        assertThrows(InvalidProblemException.class, () -> read(text.replace('/', '\n')))
            .getMessage();
    assertTrue(message.contains(cause), message);
  }
}
