package org.satmpc.design;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.proof.Design;

class GradientTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 5})
  void everySurrogatesGradientMatchesFiniteDifferences(int m) {
    Random random = new Random(m);
    int n = 3;
    Mat a = Mat.zeros(n, n).map(zero -> 0.15 * random.nextGaussian()).plusIdentity(0.4);
    Mat b = Mat.zeros(n, m).map(zero -> 0.3 * random.nextGaussian());
    ErrorSystem system =
        new ErrorSystem(
            a,
            b,
            b.t().times(-0.2),
            Vec.filled(m, 0.05),
            Mat.identity(n).times(0.1),
            Mat.zeros(2, n).map(zero -> random.nextGaussian()));
    Promise promise = new Promise(0.1, 2, 30, Vec.filled(2, 1));
    for (Surrogate surrogate :
        List.of(
            new RateSurrogate(),
            new MarkovSurrogate(MarkovBound.CHORD, promise),
            new MarkovSurrogate(MarkovBound.OPEN_LOOP, promise),
            new UnsaturatedSurrogate(promise),
            new DriftSurrogate(promise, false, 1),
            new DriftSurrogate(promise, true, 1))) {
      DesignObjective round =
          new DesignObjective(
              new DesignObjective.Task(system, 30, true, true),
              surrogate,
              new Design(system.guards(), Mat.diagonal(1, 1.5, 0.8)),
              new double[0]);
      double[] x = Vec.of(round.size(), i -> 0.02 * random.nextGaussian());
      double[] direction = Vec.of(x.length, i -> random.nextGaussian());
      double[] gradient = new double[x.length];
      assertTrue(Double.isFinite(round.evaluate(x, gradient)));
      DoubleUnaryOperator along =
          t -> round.evaluate(Vec.of(x.length, i -> x[i] + t * direction[i]), new double[x.length]);
      double difference = (along.applyAsDouble(1e-5) - along.applyAsDouble(-1e-5)) / 2e-5;
      assertEquals(
          difference,
          Vec.dot(gradient, direction),
          1e-3 * (1 + Math.abs(difference)),
          surrogate.toString());
    }
  }
}
