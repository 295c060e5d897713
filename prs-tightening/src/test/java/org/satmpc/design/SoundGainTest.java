package org.satmpc.design;

import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.tube.TubeDesign;

class SoundGainTest {
  @Test
  void aDesignGivesUpAFewPercentForASampleOfDeadTime() {
    double pole = 1.17;
    double[] min = {-1};
    double[] max = {1};
    double k =
        -TubeDesign.of(
                Plant.discrete(new double[][] {{pole}}, new double[][] {{1}}),
                Noise.withCovariance(new double[][] {{1e-4}}),
                Limits.of(min, max, 0.05).withStateBox(min, max))
            .steps(100)
            .headroom(0.5)
            .compute()
            .gain()[0][0];
    // One sample late, the poles are the roots of z² − az + k, which need k < 1.
    assertTrue(k < 1, "k = " + k);
    // The error's deviation is this multiple of that under deadbeat feedback.
    assertTrue(1 / Math.sqrt(1 - (pole - k) * (pole - k)) < 1.035, "k = " + k);
  }
}
