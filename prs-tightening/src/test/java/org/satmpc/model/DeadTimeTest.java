package org.satmpc.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.StateSpace;
import org.satmpc.plant.Stepper;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeFile;

class DeadTimeTest {
  private static final double DT = 0.5;

  /** Returns an output's response, at steps 1, 2, …, to a unit step of one signal. */
  private static double[] response(Plant plant, int signal, int output) {
    StateSpace space =
        StateSpace.of(
            plant, Limits.of(Vec.filled(plant.inputs(), -1), Vec.filled(plant.inputs(), 1), 0.1));
    Stepper stepper = new Stepper(space);
    double[] loads = Vec.of(space.loads(), i -> plant.inputs() + i == signal ? 1 : 0);
    double[] state = new double[space.size()];
    double[] outputs = new double[plant.outputs()];
    double[] response = new double[60];
    for (int k = 0; k < response.length; k++) {
      double[] next = new double[state.length];
      stepper.addStep(state, Vec.of(plant.inputs(), i -> i == signal ? 1 : 0), loads, next);
      state = next;
      stepper.outputs(state, loads, outputs);
      response[k] = outputs[output];
    }
    return response;
  }

  private static void assertResponse(
      Plant plant, int signal, int output, double delay, DoubleUnaryOperator closedForm) {
    assertArrayEquals(
        Vec.of(60, k -> (k + 1) * DT > delay ? closedForm.applyAsDouble((k + 1) * DT - delay) : 0),
        response(plant, signal, output),
        1e-9);
  }

  private static Transfer ratio(double[] numerator, double... denominator) {
    return Transfer.of(numerator, denominator);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1, 0.5, 1.7, 3})
  void aDelayedOscillatorWithFeedthroughMatchesItsClosedForm(double delay) {
    Plant plant =
        Plant.continuous(new double[][] {{0, 1}, {-4, 0}}, new double[][] {{0}, {4}}, DT)
            .withOutputs(new double[][] {{1, 0}}, new double[][] {{0.3}})
            .withDelays(delay);
    assertResponse(plant, 0, 0, delay, t -> 1.3 - Math.cos(2 * t));
  }

  @Test
  void eachPathOfATransferMatrixMatchesItsClosedForm() {
    Plant plant =
        Transfer.continuous(
            new Transfer[][] {
              {
                Transfer.lags(12.8, 16.7).delayed(1.2),
                Transfer.lags(2, 3, 3).delayed(0.25),
                Transfer.lags(-1).delayed(0.7)
              },
              {
                ratio(new double[] {-2, 1}, 4, 1).delayed(2),
                Transfer.ZERO,
                ratio(new double[] {1}, 1, 0, 1).delayed(3.4)
              }
            },
            List.of("feed"),
            DT);
    assertResponse(plant, 0, 0, 1.2, t -> 12.8 * (1 - Math.exp(-t / 16.7)));
    assertResponse(plant, 1, 0, 0.25, t -> 2 * (1 - (1 + t / 3) * Math.exp(-t / 3)));
    assertResponse(plant, 2, 0, 0.7, t -> -1);
    assertResponse(plant, 0, 1, 2, t -> 1 - 1.5 * Math.exp(-t / 4));
    assertResponse(plant, 1, 1, 0, t -> 0);
    assertResponse(plant, 2, 1, 3.4, t -> 1 - Math.cos(t));
  }

  @Test
  void integratingPathsShareTheirIntegratorAndGetATube() {
    Plant plant =
        Transfer.continuous(
            new Transfer[][] {
              {
                ratio(new double[] {2}, 1, 0).delayed(0.3),
                ratio(new double[] {-1}, 5, 1, 0).delayed(1)
              }
            },
            List.of(),
            DT);
    assertResponse(plant, 0, 0, 0.3, t -> 2 * t);
    assertResponse(plant, 1, 0, 1, t -> 5 - t - 5 * Math.exp(-t / 5));
    assertEquals(2, plant.states());
    Limits limits =
        Limits.of(new double[] {-1, -1}, new double[] {1, 1}, 0.1)
            .withOutputBox(new double[] {-5}, new double[] {5});
    assertTrue(
        TubeDesign.of(
                plant,
                Noise.withCovariance(new double[][] {{1e-4, 0}, {0, 1e-4}}).atInputs(plant),
                limits)
            .sensors(Sensors.of(Noise.withCovariance(new double[][] {{1e-4}})))
            .steps(100)
            .compute()
            .proven());
  }

  @Test
  void aDiscretePathIsItsDifferenceEquation() {
    Plant plant =
        Transfer.discrete(
            new Transfer[][] {{ratio(new double[] {1, 0}, 1, -0.5).delayed(2)}}, List.of());
    assertArrayEquals(
        Vec.of(60, k -> k < 1 ? 0 : 2 - Math.pow(0.5, k - 1)), response(plant, 0, 0), 1e-12);
  }

  @Test
  void theTubeFileKeepsDelaysRatesAndMeasuredDisturbances(@TempDir Path folder) throws IOException {
    Plant prompt =
        Plant.continuous(new double[][] {{-1}}, new double[][] {{1}}, DT)
            .withMeasured(List.of("wind"), new double[][] {{2}}, new double[][] {{0}})
            .withOperatingDisturbance(7);
    Limits limits =
        Limits.of(new double[] {-2}, new double[] {2}, 0.1)
            .withStateBox(new double[] {-1}, new double[] {1});
    BiFunction<Double, Double, TubeDesign> design =
        (delay, rate) ->
            TubeDesign.of(
                    prompt.withDelays(delay),
                    Noise.withCovariance(new double[][] {{1e-4}}),
                    limits.withInputRate(rate))
                .steps(50);
    Tube tube = design.apply(0.8, 0.3).compute();
    TubeFile.write(tube, folder.resolve("tube.json"));
    Tube read = TubeFile.read(folder.resolve("tube.json"));
    assertEquals(TubeFile.toJson(tube), TubeFile.toJson(read));
    assertArrayEquals(response(tube.plant(), 0, 0), response(read.plant(), 0, 0));
    design.apply(0.8, 0.3).requireMatch(read);
    assertThrows(InvalidProblemException.class, () -> design.apply(0.9, 0.3).requireMatch(read));
    assertThrows(InvalidProblemException.class, () -> design.apply(0.8, 0.4).requireMatch(read));
  }
}
