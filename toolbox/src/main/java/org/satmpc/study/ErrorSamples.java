package org.satmpc.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.satmpc.linalg.Vec;
import org.satmpc.model.NoiseSource;
import org.satmpc.random.Seeds;
import org.satmpc.tube.Tube;

/**
 * The error loop by itself, with each input's feedback saturated at its headroom. With the headroom
 * at half the range, that is the paper's experiment, v = 0.
 *
 * @param meanLevel the mean of eᵀPe at steps 0, 1, …
 * @param last each run's error at the last step
 */
public record ErrorSamples(double[] meanLevel, List<double[]> last) {
  public static ErrorSamples of(Tube tube, int runs, int steps, long seed) {
    double[][] a = tube.plant().a();
    double[][] b = tube.plant().b();
    double[][] gain = tube.gain();
    double[][] shape = tube.shape();
    double[] headroom =
        Vec.of(
            gain.length,
            i ->
                Double.isInfinite(tube.limits().inputMin()[i])
                        && Double.isInfinite(tube.limits().inputMax()[i])
                    ? Double.POSITIVE_INFINITY
                    : tube.headroom()[i]);
    double[] meanLevel = new double[steps + 1];
    double[] feedback = new double[headroom.length];
    double[] scratch = new double[a.length];
    List<double[]> last = new ArrayList<>();
    for (int run = 0; run < runs; run++) {
      NoiseSource.Realisation noise = tube.noise().source().start(Seeds.stream(seed, run));
      double[] error = new double[a.length];
      for (int k = 1; k <= steps; k++) {
        Arrays.setAll(feedback, i -> Vec.clamp(Vec.dot(gain[i], error), -headroom[i], headroom[i]));
        noise.next(scratch);
        Vec.multiplyAdd(a, error, scratch);
        Vec.multiplyAdd(b, feedback, scratch);
        Vec.copy(scratch, error);
        Vec.multiply(shape, error, scratch);
        meanLevel[k] += Vec.dot(error, scratch) / runs;
      }
      last.add(error);
    }
    return new ErrorSamples(meanLevel, last);
  }

  public int steps() {
    return meanLevel.length - 1;
  }
}
