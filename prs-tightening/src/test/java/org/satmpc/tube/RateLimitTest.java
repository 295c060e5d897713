package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.model.NoiseSource;
import org.satmpc.random.Seeds;

class RateLimitTest {
  /** The nominal input leaves the feedback just its two headrooms, on whichever side it pushes. */
  @ParameterizedTest
  @CsvSource({"MARKOV, 0.3", "MARKOV, 2", "GAUSSIAN, 0.3", "GAUSSIAN, 2", "SAMPLED, 2"})
  void eachMethodHoldsAgainstANominalInputThatUsesUpTheRate(TubeMethod method, double rateRoom) {
    Noise noise =
        method == TubeMethod.MARKOV ? Examples.variance(1).impulse(0.05) : Examples.variance(1);
    Tube tube =
        Examples.scalar(0.95, noise, Examples.box(10, 0.1, 1e4).withInputRate(3))
            .method(method)
            .headroom(4)
            .rateHeadroom(rateRoom)
            .steps(40)
            .compute();
    double[] gain = tube.gain()[0];
    int[] exits = new int[40];
    for (int run = 0; run < 4000; run++) {
      NoiseSource.Realisation draws = noise.source().start(Seeds.stream(5, run));
      double[] error = new double[3];
      double[] w = new double[1];
      for (int k = 0; k < exits.length; k++) {
        double passed =
            Vec.clamp(
                Vec.clamp(Vec.dot(gain, error), error[1] - rateRoom, error[1] + rateRoom), -4, 4);
        draws.next(w);
        error = new double[] {0.95 * error[0] + passed + w[0], passed, error[1]};
        exits[k] += Math.abs(error[0]) > tube.faces().get(0).margin(k + 1) ? 1 : 0;
      }
    }
    assertTrue(Arrays.stream(exits).allMatch(count -> count <= 400 + 60), Arrays.toString(exits));
  }

  @Test
  void aRateLimitGetsStepsUnlessItCannotBind() {
    Function<Double, TubeDesign> design =
        rate ->
            Examples.scalar(
                0.5, Examples.variance(1), Examples.box(10, 0.1, 50).withInputRate(rate));
    assertEquals(OptionalInt.of(1000), design.apply(3.0).compute().steps());
    assertEquals(OptionalInt.empty(), design.apply(1e20).compute().steps());
    assertEquals(1, design.apply(1e20).compute().gain()[0].length);
  }
}
