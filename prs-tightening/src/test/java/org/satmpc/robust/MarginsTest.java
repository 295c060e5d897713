package org.satmpc.robust;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.satmpc.filter.ErrorModel;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;

class MarginsTest {
  private static AugmentedModel model(Plant plant, Sensors sensors) {
    return new AugmentedModel(
        plant,
        Noise.withCovariance(Mat.identity(plant.states()).times(0.01).toArray()),
        Limits.of(Vec.filled(plant.inputs(), -1), Vec.filled(plant.inputs(), 1), 0.05),
        sensors);
  }

  private static Margins under(Plant plant, Mat gain) {
    AugmentedModel model = model(plant, null);
    return LinearController.onLimits(
            new ErrorModel(model), gain, Mat.zeros(model.states() + model.inputs(), 0))
        .margins();
  }

  private static Margins scalar(double pole, double gain) {
    return under(Plant.discrete(new double[][] {{pole}}, new double[][] {{1}}), Mat.column(-gain));
  }

  @Test
  void anIntegratorHasTheMarginsOfItsClosedForm() {
    // k/(z − 1) has unit size at 2·asin(k/2), and lags by a quarter turn and half a sample.
    for (double k : new double[] {1e-4, 0.1, 1, 1.5}) {
      Margins margins = scalar(1, k);
      double delay = Math.PI / (4 * Math.asin(k / 2)) - 0.5;
      assertEquals(0, margins.leastGain());
      assertEquals(2 / k, margins.mostGain(), 1e-6 / k);
      assertEquals(delay, margins.delay(), 1e-5 * delay);
    }
  }

  @Test
  void anUnstablePlantNeedsSomeGain() {
    // The pole 1.2 − 0.5κ is within ±1 for κ from 0.4 to 4.4.
    assertEquals(0.4, scalar(1.2, 0.5).leastGain(), 1e-9);
    assertEquals(4.4, scalar(1.2, 0.5).mostGain(), 1e-9);
    assertEquals(Margins.UNSTABLE, scalar(1.2, 0.1));
  }

  @Test
  void aLoopOfLessThanUnitGainBearsAnyDelay() {
    assertEquals(Double.POSITIVE_INFINITY, scalar(0.5, 0.4).delay());
    assertEquals(Margins.UNLIMITED, scalar(1, 0));
  }

  @Test
  void aLongDeadTimeHasTheGainMarginOfLevinAndMay() {
    // x⁺ = x − k·x(t − d) is stable for k below 2·cos(dπ/(2d + 1)).
    int d = 100;
    Plant plant = Plant.discrete(new double[][] {{1}}, new double[][] {{1}}).withDelays(d);
    Margins margins = under(plant, Mat.column(-0.005).beside(Mat.zeros(1, d)));
    assertEquals(2 * Math.cos(d * Math.PI / (2 * d + 1)) / 0.005, margins.mostGain(), 1e-4);
    assertEquals(Math.PI / (4 * Math.asin(0.0025)) - 0.5 - d, margins.delay(), 1e-2);
  }

  @Test
  void aTruePlantIsStableJustInsideEachMarginAndUnstableJustOutside() {
    Random random = new Random(5);
    for (int trial = 0; trial < 12; trial++) {
      int n = 3 + trial % 4;
      int m = 1 + trial % 3;
      double[][] a = draw(random, n, n).times(0.3 / Math.sqrt(n)).plusIdentity(0.8).toArray();
      Mat b = draw(random, n, m);
      double[][] c = draw(random, m, n).toArray();
      double[][] small = Mat.identity(m).times(0.01).toArray();
      Sensors sensors = Sensors.of(Noise.withCovariance(small));
      Plant plant = Plant.discrete(a, b.toArray()).withOutputs(c);
      AugmentedModel model = model(plant.withUnmeasured(Disturbances.atInputs(small)), sensors);
      Mat unit = Mat.identity(m);
      LinearController controller =
          LinearController.offLimits(
              new ErrorModel(model),
              Regulator.of(model.plant(), model.stateWeight(unit), unit, unit.times(trial % 2)),
              TargetAnswer.of(model, unit, unit, new double[2 * m]));
      Margins margins = controller.margins();
      for (double gain : new double[] {margins.leastGain(), margins.mostGain()}) {
        for (double share : gain > 0 ? new double[] {0.999, 1.001} : new double[0]) {
          Plant truth = Plant.discrete(a, b.times(1 + share * (gain - 1)).toArray()).withOutputs(c);
          assertEquals(
              share < 1, controller.around(model(truth, sensors)).radius() < 1, trial + " " + gain);
        }
      }
      assertTrue(margins.delay() < 30, margins.toString());
      for (int steps = (int) margins.delay(); steps < margins.delay() + 1; steps++) {
        Plant truth = plant.withDelays(Vec.filled(m, steps));
        assertEquals(
            steps < margins.delay(),
            controller.around(model(truth, sensors)).radius() < 1,
            trial + " " + margins);
      }
    }
  }

  private static Mat draw(Random random, int rows, int cols) {
    return Mat.zeros(rows, cols).map(x -> random.nextGaussian());
  }
}
