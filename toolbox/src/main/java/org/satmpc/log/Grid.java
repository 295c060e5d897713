package org.satmpc.log;

import java.util.Arrays;
import java.util.BitSet;
import org.satmpc.text.Text;

/** The instant of each step on the log's clock. */
final class Grid {
  /** A longer gap is shortened to about this many steps, with unknown inputs. */
  static final int LONGEST_GAP = 50;

  private static final int MAX_STEPS = 200_000;

  /** A row without a reading marks a step only if it is within this share of a step from one. */
  private static final double NEAR = 0.25;

  private final Table table;
  private final Step step;
  private final double[] instants = new double[MAX_STEPS];
  private final BitSet cut = new BitSet();
  private int size;
  private int gaps;
  private long missing;

  /** Takes the times of all rows, and of those with a reading. */
  Grid(Table table, Step step, double[] rows, double[] readings) {
    this.table = table;
    this.step = step;
    if (step.resamples()) {
      divide(rows, readings[0]);
    } else {
      follow(rows, readings);
    }
    if (size < 2) {
      throw table.wrong(
          "the rows span less than a step of "
              + Text.number(step.length())
              + ". If the log's clock has other units than the step, give a step on that clock with"
              + " --period.");
    }
  }

  /** Lays even steps over a faster log. */
  private void divide(double[] rows, double start) {
    instants[size++] = start;
    double last = 0;
    for (double time : rows) {
      double count = Math.floor((time - start + step.beat() / 2) / step.length());
      if (count > last) {
        advance(count - last, start + count * step.length());
        last = count;
      }
    }
  }

  /**
   * Takes a row for each step. Jitter does not add up, since each interval is rounded by itself.
   */
  private void follow(double[] rows, double[] readings) {
    int i = 0;
    while (offStep(readings[0] - rows[i]) > NEAR) {
      i++;
    }
    instants[size++] = rows[i++];
    while (i < rows.length) {
      double from = instants[size - 1];
      double count = Math.rint((rows[i] - from) / step.length());
      double best = Double.NaN;
      double least = Double.POSITIVE_INFINITY;
      do {
        double off = offStep(rows[i] - from);
        double cost =
            Arrays.binarySearch(readings, rows[i]) >= 0
                ? off
                : off <= NEAR ? 1 + off : Double.POSITIVE_INFINITY;
        if (cost < least) {
          least = cost;
          best = rows[i];
        }
        i++;
      } while (i < rows.length && Math.rint((rows[i] - from) / step.length()) == count);
      if (count > 0 && !Double.isNaN(best)) {
        advance(count, best);
      }
    }
  }

  private double offStep(double span) {
    return Math.abs(Math.IEEEremainder(span / step.length(), 1));
  }

  private void advance(double count, double to) {
    int kept = (int) Math.min(count, LONGEST_GAP + 2);
    if (size + kept > MAX_STEPS) {
      throw table.wrong("the times span more than the limit of " + MAX_STEPS + " steps.");
    }
    if (count > 1) {
      gaps++;
      missing += (long) count - 1;
    }
    cut.set(size, size + kept - 1, count > LONGEST_GAP);
    double from = instants[size - 1];
    for (int i = 1; i < kept; i++) {
      instants[size++] = from + (to - from) * i / count;
    }
    instants[size++] = to;
  }

  Step step() {
    return step;
  }

  int size() {
    return size;
  }

  double start(int k) {
    return instants[k];
  }

  double end(int k) {
    return k + 1 < size && !cut.get(k) ? instants[k + 1] : instants[k] + step.length();
  }

  /** Tells whether a step lies in a gap so long that nothing is known of it. */
  boolean isCut(int k) {
    return cut.get(k);
  }

  String gaps() {
    return gaps == 0
        ? "no gaps"
        : Text.count(gaps, "gap")
            + " of "
            + Text.count(missing, "step")
            + " in all"
            + (cut.isEmpty() ? "" : ", where a long one counts as about " + LONGEST_GAP);
  }
}
