package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.linalg.Mat;
import org.satmpc.log.Log;
import org.satmpc.text.Text;

/**
 * Mends what would mislead a fit of least squares: lone wild readings, and short gaps in inputs.
 */
final class Cleaning {
  private static final int SHORT_GAP = 5;

  /**
   * A wild reading is this many times further from both its neighbours than all but 3% of changes.
   */
  private static final double WILD = 6;

  private Cleaning() {}

  static Log of(Log log, Task task) {
    double[][] readings = Mat.of(log.readings()).t().toArray();
    double[][] drives = Mat.of(log.drives()).t().toArray();
    List<String> account = new ArrayList<>(log.account());
    for (int i = 0; i < readings.length; i++) {
      int wild = dropWild(readings[i]);
      if (wild > 0) {
        account.add(
            "Left out " + Text.count(wild, "wild reading") + " of " + task.outputs().get(i) + ".");
      }
    }
    Arrays.stream(drives).forEach(drive -> interpolate(drive, SHORT_GAP));
    return new Log(
        Mat.of(readings).t().toArray(), Mat.of(drives).t().toArray(), log.period(), account);
  }

  private static int dropWild(double[] values) {
    double[] changes =
        IntStream.range(1, values.length)
            .mapToDouble(k -> Math.abs(values[k] - values[k - 1]))
            .filter(change -> change > 0)
            .sorted()
            .toArray();
    if (changes.length == 0) {
      return 0;
    }
    double far = WILD * changes[(int) (0.97 * (changes.length - 1))];
    int[] wild =
        IntStream.range(1, values.length - 1)
            .filter(
                k ->
                    values[k] - Math.max(values[k - 1], values[k + 1]) > far
                        || Math.min(values[k - 1], values[k + 1]) - values[k] > far)
            .toArray();
    Arrays.stream(wild).forEach(k -> values[k] = Double.NaN);
    return wild.length;
  }

  /** Draws straight lines across gaps of up to some length. */
  static void interpolate(double[] values, int longest) {
    for (int before = -1, k = 0; k < values.length; k++) {
      if (!Double.isNaN(values[k])) {
        for (int i = before + 1; before >= 0 && k - before - 1 <= longest && i < k; i++) {
          values[i] = values[before] + (values[k] - values[before]) * (i - before) / (k - before);
        }
        before = k;
      }
    }
  }
}
