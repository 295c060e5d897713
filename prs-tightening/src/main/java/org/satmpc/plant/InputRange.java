package org.satmpc.plant;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;

/** The hard limits on the inputs and on their changes. It is immutable. */
public final class InputRange {
  private final double[] min;
  private final double[] max;
  private final double[] rate;

  public InputRange(Limits limits) {
    min = limits.inputMin();
    max = limits.inputMax();
    rate = limits.inputRate();
  }

  /**
   * Lists the inputs whose rate limit can bind: not those that may cross their whole range in a
   * step.
   */
  public static int[] rated(Limits limits) {
    InputRange range = new InputRange(limits);
    return IntStream.range(0, range.min.length)
        .filter(i -> range.rate[i] < range.max[i] - range.min[i])
        .toArray();
  }

  /**
   * Returns the finite input nearest a command, after a last one that is NaN if not known. From
   * beyond the limits, they win over the rate.
   */
  public double limit(int i, double command, double last) {
    double input = Vec.saturate(command, min[i], max[i]);
    if (Math.abs(input - last) > rate[i]) {
      double moved = last + Math.copySign(rate[i], input - last);
      // The sum may have been rounded outwards.
      input =
          Vec.clamp(
              Math.abs(moved - last) > rate[i] ? Math.nextAfter(moved, last) : moved,
              min[i],
              max[i]);
    }
    return input;
  }

  /** Returns each input's largest step between two of its values; 0 if it may take any. */
  public static double[] largestGaps(Limits limits) {
    return Arrays.stream(limits.inputValues())
        .mapToDouble(
            values ->
                IntStream.range(1, values.length)
                    .mapToDouble(i -> values[i] - values[i - 1])
                    .max()
                    .orElse(0))
        .toArray();
  }
}
