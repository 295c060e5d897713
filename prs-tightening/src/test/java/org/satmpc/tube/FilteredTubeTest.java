package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.random.Seeds;

class FilteredTubeTest {
  private static final Plant SENSED = Examples.PAPER.withOutputs(new double[][] {{1, 0}});

  private static TubeDesign design(double drift, Noise sensor, double headroom, double violation) {
    Plant plant =
        drift > 0 ? SENSED.withUnmeasured(Disturbances.atInputs(new double[][] {{drift}})) : SENSED;
    Limits limits =
        Limits.of(new double[] {-10}, new double[] {10}, violation)
            .withOutputBox(new double[] {-Examples.INF}, new double[] {300});
    return TubeDesign.of(plant, Examples.UNIT, limits)
        .sensors(Sensors.of(sensor))
        .gain(Examples.GAIN)
        .headroom(headroom)
        .steps(300);
  }

  /**
   * Simulates plant, filter and nominal state one by one, and returns x1 − z1 by step and run. The
   * nominal input leaves the feedback just its headroom, on whichever side it pushes.
   */
  private static double[][] errors(Tube tube, double drift, int runs, int steps) {
    double[][] filter = tube.filterGain();
    double room = tube.headroom()[0];
    double[][] errors = new double[steps][runs];
    for (int run = 0; run < runs; run++) {
      RandomGenerator random = Seeds.stream(3, run);
      NoiseSource.Realisation sensor = tube.sensors().orElseThrow().noise().source().start(random);
      double[] x = new double[3];
      double[] estimate = new double[3];
      double[] z = new double[3];
      double[] miss = new double[1];
      for (int k = -100; k < steps; k++) {
        z = k <= 0 ? estimate.clone() : z;
        z[2] = estimate[2];
        double feedback =
            Examples.GAIN[0][0] * (estimate[0] - z[0]) + Examples.GAIN[0][1] * (estimate[1] - z[1]);
        double v = Math.signum(feedback) * (10 - room);
        double u = Vec.clamp(v + feedback, -10, 10);
        z = next(z, v);
        x = next(x, u);
        Vec.addScaled(
            1,
            new double[] {
              random.nextGaussian(), random.nextGaussian(), Math.sqrt(drift) * random.nextGaussian()
            },
            x);
        estimate = next(estimate, u);
        sensor.next(miss);
        double innovation = x[0] + miss[0] - estimate[0];
        for (int i = 0; i < filter.length; i++) {
          estimate[i] += filter[i][0] * innovation;
        }
        if (k >= 0) {
          errors[k][run] = x[0] - z[0];
        }
      }
    }
    return errors;
  }

  private static double[] next(double[] x, double u) {
    return new double[] {0.89 * x[0] + 0.1 * x[1], 0.1 * x[0] + 0.89 * x[1] + u + x[2], x[2]};
  }

  private static double[] numbers(String text) {
    return Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0.82996 0.30955, 0.20749 4.20862, 2.1855, 5.86",
    "0.01, 0.83937 0.79371 0.08016, 0.20984 10.4797 0.21462, 2.3828, 10.04"
  })
  void theSensorTableHolds(
      double drift, String gain, String variances, double deviation, double margin) {
    Tube tube = design(drift, Examples.variance(0.25), 7, 0.2).compute();
    assertArrayEquals(numbers(gain), Mat.of(tube.filterGain()).t().row(0), 1e-5);
    assertArrayEquals(numbers(variances), Mat.of(tube.filterCovariance()).diagonalEntries(), 1e-4);
    ErrorSystem system = tube.inner().loop().system(Mat.of(Examples.GAIN), tube.headroom());
    Mat covariance = Lyapunov.solve(system.closed(), system.noise().outer()).orElseThrow();
    assertEquals(deviation, Math.sqrt(system.faces().variances(covariance)[0]), 1e-4);
    assertTrue(Examples.worst(tube) <= 1.03 * margin, "margin " + Examples.worst(tube));
  }

  @ParameterizedTest
  @CsvSource({"0, 2.1855", "0.01, 2.3828"})
  void aSimulationHasTheErrorSystemsDeviationAndGaussianIsNearItsQuantile(
      double drift, double deviation) {
    Tube tube =
        design(drift, Examples.variance(0.25), 10, 0.05).method(TubeMethod.GAUSSIAN).compute();
    double[] last = errors(tube, drift, 10_000, 80)[79];
    assertEquals(deviation, Vec.norm(last) / 100, 0.025 * deviation);
    // The reference has five digits.
    double ratio = Examples.worst(tube) / (1.64485 * deviation);
    assertTrue(ratio > 0.99995 && ratio < 1.05, "ratio " + ratio);
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource({"MARKOV, false", "MARKOV, true", "GAUSSIAN, false", "SAMPLED, false"})
  void eachMethodHoldsAgainstTheWorstNominalInputWithDrift(TubeMethod method, boolean kicks) {
    Noise sensor = kicks ? Examples.variance(4).impulse(0.05) : Examples.variance(0.25);
    Tube tube = design(0.01, sensor, 3, 0.05).steps(60).method(method).compute();
    assertTrue(tube.proven());
    double[][] errors = errors(tube, 0.01, 4000, 60);
    for (int k = 0; k < errors.length; k++) {
      double margin = tube.faces().get(0).margin(k + 1);
      assertTrue(
          Arrays.stream(errors[k]).filter(error -> error > margin).count() <= 4000 * 0.05 + 45,
          "step " + k);
    }
  }

  @Test
  void gaussianIsUnprovenUnderHeavyTailsInTheSensors() {
    assertFalse(
        design(0, Examples.variance(1).laplace(), 7, 0.2)
            .method(TubeMethod.GAUSSIAN)
            .compute()
            .proven());
  }

  @ParameterizedTest
  @EnumSource(names = {"MARKOV", "GAUSSIAN", "SAMPLED"})
  void theFileKeepsTheFilterAndKnowsOtherSensors(TubeMethod method, @TempDir Path folder)
      throws IOException {
    TubeDesign design = design(0.01, Examples.variance(0.25), 7, 0.2).steps(40).method(method);
    Tube tube = design.compute();
    TubeFile.write(tube, folder.resolve("tube.json"));
    Tube read = TubeFile.read(folder.resolve("tube.json"));
    assertArrayEquals(tube.filterGain(), read.filterGain());
    assertArrayEquals(tube.faces().get(0).margins(), read.faces().get(0).margins());
    design.requireMatch(read);
    assertThrows(
        InvalidProblemException.class,
        () -> design.sensors(Sensors.of(Examples.variance(0.3))).requireMatch(read));
  }

  @Test
  void anUndetectableModelNamesTheModeOrTheDisturbance() {
    Plant blind =
        Plant.discrete(new double[][] {{0.5, 0}, {0, 1.1}}, new double[][] {{1}, {1}})
            .withStateNames(List.of("seen", "hidden"))
            .withOutputs(new double[][] {{1, 0}});
    assertTrue(refusal(blind).contains("1.1, mostly in hidden"));
    Plant tank =
        Plant.discrete(new double[][] {{1, 0}, {0, 0.5}}, new double[][] {{1}, {1}})
            .withOutputs(new double[][] {{1, 0}})
            .withUnmeasured(Disturbances.atOutputs(new double[][] {{1}}));
    assertTrue(refusal(tank).contains("y1 disturbance"));
  }

  private static String refusal(Plant plant) {
    return assertThrows(
            NoSolutionException.class,
            () ->
                TubeDesign.of(plant, Examples.UNIT, Examples.box(10, 0.2, 99, 99))
                    .sensors(Sensors.of(Examples.variance(1)))
                    .compute())
        .getMessage();
  }
}
