package org.satmpc.target;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Target;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.loop.Blocks;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;

class TargetCalculatorTest {
  /** With A = 0 the steady states are x = Bu. */
  private static Target target(Mat b, double range, UnaryOperator<ControllerSettings> tuning) {
    int n = b.rows();
    int m = b.cols();
    Plant plant = Plant.discrete(new double[n][n], b.toArray());
    Tube tube =
        TubeDesign.of(
                plant,
                Noise.withCovariance(new double[n][n]),
                Limits.of(Vec.filled(m, -range - 1), Vec.filled(m, range + 1), 0.1))
            .gain(new double[m][n])
            .shape(Mat.identity(n).toArray())
            .headroom(Vec.filled(m, 1 / 1.01))
            .compute();
    return Blocks.of(tube, tuning.apply(ControllerSettings.defaults(plant)))
        .calculator()
        .snapshot();
  }

  /** Tries every choice of inputs on their lower limit, upper limit or neither. */
  private static double[] byEnumeration(Mat b, Mat root, double[] weights, double[] setpoint) {
    int m = b.cols();
    double[] best = new double[0];
    double[] least = {Double.POSITIVE_INFINITY, 0};
    for (int code = 0; code < Math.pow(3, m); code++) {
      int choice = code;
      double[] u = Vec.of(m, i -> (int) (choice / Math.pow(3, i)) % 3 - 1);
      double[] free = Vec.of(m, i -> u[i] == 0 ? 1 / Math.sqrt(weights[i]) : 0);
      Svd svd = Svd.of(root.times(b).scaleCols(free));
      double[] miss = root.times(Mat.column(setpoint).minus(b.times(Mat.column(u)))).t().row(0);
      Vec.addScaled(1, svd.pseudoInverse(svd.rank(1e-10)).scaleRows(free).times(miss), u);
      double distance = root.times(Mat.column(setpoint).minus(b.times(Mat.column(u)))).norm();
      double effort = Vec.dot(Vec.of(m, i -> weights[i] * u[i]), u);
      if (Vec.maxAbs(u) <= 1 + 1e-12
          && (distance < least[0] - 1e-10 || (distance < least[0] + 1e-10 && effort < least[1]))) {
        best = u;
        least = new double[] {distance, effort};
      }
    }
    return best;
  }

  @Test
  void theTargetIsNearestInASingularQAndThenLeastInR() {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      int n = 1 + random.nextInt(3);
      Mat b = Mat.zeros(n, 1 + random.nextInt(4)).map(zero -> random.nextGaussian());
      Mat root = Mat.zeros(1 + random.nextInt(n), n).map(zero -> random.nextGaussian());
      double[] weights = Vec.of(b.cols(), i -> Math.pow(10, 2 * random.nextDouble() - 1));
      double[] setpoint = Vec.of(n, i -> 2 * random.nextGaussian());
      Target target =
          target(
              b,
              1,
              tuning ->
                  tuning
                      .withQ(root.t().outer().toArray())
                      .withR(Mat.diagonal(weights).toArray())
                      .withSetpoint(setpoint));
      assertArrayEquals(
          byEnumeration(b, root, weights, setpoint), target.input(), 1e-6, "trial " + trial);
      assertEquals(target.reachesSetpoint(), target.reason().isEmpty());
    }
  }

  @Test
  void eachWayOfMissingTheSetpointIsNamed() {
    Mat same = Mat.column(1, 1);
    assertEquals(
        "blocked by u1 max (headroom)",
        target(same, 1, tuning -> tuning.withSetpoint(new double[] {3, 3})).reason().orElseThrow());
    assertEquals(
        "not a steady state, and the nearest is blocked by u1 max (headroom)",
        target(same, 1, tuning -> tuning.withSetpoint(new double[] {3, 4})).reason().orElseThrow());
    Target unweighted =
        target(
            Mat.identity(2),
            9,
            tuning -> tuning.withQ(Mat.diagonal(1, 0).toArray()).withSetpoint(new double[] {3, 4}));
    assertArrayEquals(new double[] {3, 0}, unweighted.state(), 1e-9);
    assertTrue(unweighted.reason().orElseThrow().contains("controller.Q has no weight"));
  }

  @Test
  void aVeryFarTargetIsApproachedThroughNearerOnes() {
    Limits limits = Limits.of(new double[] {-1}, new double[] {1}, 0.1);
    Tube tube =
        TubeDesign.of(
                Plant.discrete(new double[][] {{1}}, new double[][] {{1}}),
                Noise.withCovariance(new double[][] {{0.01}}),
                limits)
            .steps(9)
            .compute();
    Blocks blocks =
        Blocks.of(tube, ControllerSettings.defaults(tube.plant()).withSetpoint(new double[] {1e9}));
    IntermediateTarget intermediate =
        new IntermediateTarget(blocks.model(), blocks.regulator().excursion(), blocks.calculator());
    SteadyState chosen = blocks.origin();
    chosen.moveTo(intermediate.towardsTarget(new double[1]), new double[0]);
    assertTrue(chosen.state()[0] > 1e3 && chosen.state()[0] < 1e6);
    chosen.moveTo(intermediate.towardsTarget(new double[] {1e9 - 5}), new double[0]);
    assertEquals(1e9, chosen.state()[0], 1e-3);
  }
}
