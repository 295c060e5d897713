package org.satmpc.identify;

import java.util.List;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Plant;
import org.satmpc.model.Transfer;

/** A path of up to three states, sampled, as a difference equation. It is immutable. */
final class PathFilter {
  private static final int ORDER = 3;

  /** Keeps a response that dies away out of the denormal numbers, which are slow. */
  private static final double FLOOR = 1e-100;

  private final int delay;
  private final double[] poles = new double[ORDER + 1];
  private final double[] zeros = new double[ORDER + 1];

  PathFilter(ProcessPath path) {
    delay = (int) path.delay();
    Plant plant =
        Transfer.continuous(
            new Transfer[][] {{path.with(path.gain(), path.delay() - delay).transfer(1)}},
            List.of(),
            1);
    // The characteristic polynomial, after Faddeev and LeVerrier
    Mat a = Mat.of(plant.a());
    Mat product = a;
    poles[0] = 1;
    for (int k = 1; k <= a.rows(); k++) {
      poles[k] = -product.trace() / k;
      product = a.times(product.plusIdentity(poles[k]));
    }
    double[] step = StepResponses.of(plant, ORDER + 1)[0][0];
    for (int k = 0; k <= a.rows(); k++) {
      for (int i = 0; i <= k; i++) {
        zeros[k] += poles[i] * (step[k - i] - (k > i ? step[k - i - 1] : 0));
      }
    }
  }

  /** Returns the answer to a signal, from rest at some value of it. */
  double[] answer(double[] signal, double rest) {
    double[] answer = new double[signal.length];
    double first = 0;
    double second = 0;
    double third = 0;
    for (int k = delay + 1; k < answer.length; k++) {
      double input = signal[k - delay - 1] - rest + FLOOR;
      double output = first + zeros[0] * input;
      first = second + zeros[1] * input - poles[1] * output;
      second = third + zeros[2] * input - poles[2] * output;
      third = zeros[3] * input - poles[3] * output;
      answer[k] = output;
    }
    return answer;
  }
}
