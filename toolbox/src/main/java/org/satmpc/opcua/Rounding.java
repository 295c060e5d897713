package org.satmpc.opcua;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.IntStream;
import org.satmpc.actuator.Actuator;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.host.Adjustments;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.SharedLimit;
import org.satmpc.text.Text;

/**
 * Turns a command into values that the inputs' tags can hold. Where they cannot keep every limit,
 * the order is the actuator's: the problem's range and values, moved limits, shared limits, the
 * rate.
 */
final class Rounding {
  /** A search for values that keep the shared limits goes on from at most this many points. */
  private static final int MOST_VISITS = 200;

  private final List<TagType> types;
  private final Range own;
  private final double[] rate;
  private final double[][] values;
  private final List<SharedLimit> shared;

  /** Values of the tags that keep all of the problem's own limits. */
  private final double[] refuge;

  private record Range(double[] min, double[] max) {}

  /** Values of the tags, with how far they are beyond the shared limits, and from the command. */
  private record Point(double[] input, double excess, double distance) {}

  /** Requires that the tags can hold the inputs' values, and some input within all limits. */
  Rounding(Limits limits, List<String> tags, List<TagType> types) {
    this.types = types;
    own = new Range(limits.inputMin(), limits.inputMax());
    rate = limits.inputRate();
    values = limits.inputValues();
    shared = limits.sharedInputs();
    for (int i = 0; i < rate.length; i++) {
      requireRoom(i, "The tag " + tags.get(i) + " is of type " + types.get(i));
    }
    double[] inside = new double[rate.length];
    new Actuator(limits.withInputRate(Vec.filled(rate.length, Double.POSITIVE_INFINITY)), inside)
        .apply(inside, inside.clone());
    Point found = new Search(inside).from(inside, own);
    Checks.require(
        found.excess() == 0,
        "The tags "
            + String.join(", ", tags)
            + " are of the types "
            + types
            + ", in which no values were found that keep limits.input.shared.");
    refuge = found.input();
  }

  private void requireRoom(int i, String tag) {
    TagType type = types.get(i);
    for (double value : values[i]) {
      if (type.nearest(value, value, value) != value) {
        throw new InvalidProblemException(
            tag
                + ", which cannot hold exactly the value "
                + Text.number(value)
                + " of limits.input.values. Use a Double, or other units.");
      }
    }
    Checks.require(
        !Double.isNaN(type.nearest(0, own.min()[i], own.max()[i])),
        tag + ", which holds no value within its input's limits.");
  }

  /**
   * Returns values near a command.
   *
   * @param from where the inputs stand; NaN if that is not known
   * @param min the moved limits. If a tag holds nothing between them, it gets its nearest value
   */
  double[] round(double[] command, double[] from, double[] min, double[] max) {
    Range moved = new Range(min.clone(), max.clone());
    Range rated = new Range(new double[rate.length], new double[rate.length]);
    double[] standing = Adjustments.orElse(from, command);
    for (int i = 0; i < rate.length; i++) {
      narrow(moved, i, command[i], own);
      double reach = Double.isNaN(from[i]) ? Double.POSITIVE_INFINITY : rate[i];
      rated.min()[i] = Math.max(moved.min()[i], standing[i] - reach);
      rated.max()[i] = Math.min(moved.max()[i], standing[i] + reach);
      narrow(rated, i, standing[i], moved);
    }
    Search search = new Search(command);
    Point best = search.from(command, rated);
    best = search.orFrom(best, standing, rated);
    best = search.orFrom(best, command, moved);
    return search.orFrom(best, refuge, moved).input();
  }

  /** Replaces an input's range, if it holds no value, by the one value of a wider range. */
  private void narrow(Range range, int i, double near, Range wider) {
    if (Double.isNaN(nearest(i, near, range.min()[i], range.max()[i]))) {
      range.min()[i] = nearest(i, near, wider.min()[i], wider.max()[i]);
      range.max()[i] = range.min()[i];
    }
  }

  /** Returns the nearest value that an input and its tag can take in a range; NaN for none. */
  private double nearest(int i, double value, double low, double high) {
    if (low > high) {
      return Double.NaN;
    }
    if (values[i].length == 0) {
      return types.get(i).nearest(value, low, high);
    }
    double wanted = Vec.clamp(value, low, high);
    int found = Arrays.binarySearch(values[i], wanted + 0);
    int above = found >= 0 ? found : -found - 1;
    return IntStream.of(above - 1, above)
        .filter(k -> k >= 0 && k < values[i].length)
        .mapToObj(k -> values[i][k])
        .filter(one -> one >= low && one <= high)
        .min(Comparator.comparingDouble(one -> Math.abs(one - wanted)))
        .orElse(Double.NaN);
  }

  /** A best-first search, in which each move has one input make up for one shared limit. */
  private final class Search {
    private final double[] command;
    private final double[][] rows = shared.stream().map(SharedLimit::row).toArray(double[][]::new);

    Search(double[] command) {
      this.command = command;
    }

    /** Searches again from another start, unless a point keeps the shared limits already. */
    Point orFrom(Point best, double[] start, Range range) {
      Point other = best.excess() == 0 ? best : from(start, range);
      return other.excess() < best.excess() ? other : best;
    }

    Point from(double[] start, Range range) {
      Comparator<Point> order =
          Comparator.comparingDouble(Point::excess).thenComparingDouble(Point::distance);
      Point best =
          point(Vec.of(start.length, i -> nearest(i, start[i], range.min()[i], range.max()[i])));
      PriorityQueue<Point> open = new PriorityQueue<>(order);
      open.add(best);
      Set<DoubleBuffer> seen = new HashSet<>();
      while (best.excess() > 0 && !open.isEmpty() && seen.size() < MOST_VISITS) {
        Point point = open.remove();
        best = order.compare(point, best) < 0 ? point : best;
        if (seen.add(DoubleBuffer.wrap(point.input()))) {
          addMoves(point.input(), range, open);
        }
      }
      return best;
    }

    private void addMoves(double[] input, Range range, PriorityQueue<Point> open) {
      int worst = 0;
      for (int r = 1; r < rows.length; r++) {
        worst = Math.abs(beyond(r, input)) > Math.abs(beyond(worst, input)) ? r : worst;
      }
      double beyond = beyond(worst, input);
      for (int i = 0; i < input.length && beyond != 0; i++) {
        if (rows[worst][i] != 0) {
          double low = range.min()[i];
          double high = range.max()[i];
          double change = -beyond / rows[worst][i];
          // It goes at least to the next number, which a tiny change would not.
          double goal =
              Vec.saturate(
                  change > 0
                      ? Math.max(input[i] + change, Math.nextUp(input[i]))
                      : Math.min(input[i] + change, Math.nextDown(input[i])),
                  low,
                  high);
          for (double value :
              new double[] {nearest(i, goal, low, goal), nearest(i, goal, goal, high)}) {
            if (!Double.isNaN(value) && value != input[i]) {
              double[] next = input.clone();
              next[i] = value;
              open.add(point(next));
            }
          }
        }
      }
    }

    /** Returns by how much a sum is above its max or, negative, below its min. */
    private double beyond(int r, double[] input) {
      double sum = Vec.dot(rows[r], input);
      return sum - Vec.clamp(sum, shared.get(r).min(), shared.get(r).max());
    }

    private Point point(double[] input) {
      return new Point(
          input,
          IntStream.range(0, rows.length).mapToDouble(r -> Math.abs(beyond(r, input))).sum(),
          IntStream.range(0, input.length).mapToDouble(i -> Math.abs(input[i] - command[i])).sum());
    }
  }
}
