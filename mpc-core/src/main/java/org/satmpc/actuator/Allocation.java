package org.satmpc.actuator;

import java.util.Arrays;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.plant.InputRange;
import org.satmpc.text.Text;

/**
 * Turns a command into an input that keeps the shared limits and takes only allowed values. Each
 * stepped input carries what rounding has left over to its next step, so that its mean is the
 * command's. It allocates nothing.
 */
final class Allocation {
  /** A command this near to a value, as a share of the largest gap, asks for that value. */
  private static final double ON_A_VALUE = 1e-6;

  /** The choices that a search may try: for one that is also wished for, and for any at all. */
  private static final int FEW = 64;

  private static final int MANY = 100_000;

  static final Predicate<double[]> ANY = input -> true;

  private final SharedSupply supply;
  private final double[][] values;
  private final int[] stepped;
  private final double[] gap;
  private final double[] owed;

  /** The command within the limits, and the values of each stepped input on both sides of it. */
  private final double[] command;

  private final double[] below;
  private final double[] above;

  private final double[] low;
  private final double[] high;
  private int tries;

  Allocation(Limits limits) {
    supply = new SharedSupply(limits);
    values = limits.inputValues();
    stepped = IntStream.range(0, values.length).filter(i -> values[i].length > 0).toArray();
    gap = InputRange.largestGaps(limits);
    for (int i : stepped) {
      Checks.require(
          limits.inputRate()[i] >= gap[i],
          "limits.input.rate, entry "
              + (i + 1)
              + ", is less than the step of "
              + Text.number(gap[i])
              + " between two of that input's values.");
    }
    owed = new double[values.length];
    command = owed.clone();
    below = owed.clone();
    above = owed.clone();
    low = owed.clone();
    high = owed.clone();
  }

  /**
   * Replaces a command by an input within a box, if there is one, and tells whether there was.
   *
   * @param wish what an input should also satisfy, if rounding the other way can bring that about
   */
  boolean choose(double[] input, double[] min, double[] max, Predicate<double[]> wish) {
    start(input, min, max);
    for (int i : stepped) {
      if (high[i] < min[i]) {
        return false;
      }
    }
    if (!supply.project(command, low, high)) {
      return false;
    }
    bracket();
    sortByUrgency();
    boolean found = search(input, below, above, wish, FEW) || search(input, min, max, ANY, MANY);
    for (int i : stepped) {
      owed[i] = found ? Vec.clamp(owed[i] + command[i] - input[i], -gap[i], gap[i]) : owed[i];
    }
    return found;
  }

  /** Replaces a command by an input in a box that does not let it keep the shared limits. */
  void approach(double[] input, double[] min, double[] max) {
    start(input, min, max);
    supply.approach(command, low, high);
    bracket();
    Vec.copy(command, input);
    for (int i : stepped) {
      input[i] = command[i] - below[i] <= above[i] - command[i] ? below[i] : above[i];
    }
  }

  /** Narrows the box to the values within it, or else to the one below it. */
  private void start(double[] input, double[] min, double[] max) {
    Vec.copy(min, low);
    Vec.copy(max, high);
    for (int i : stepped) {
      high[i] = values[i][floor(i, max[i])];
      int least = floor(i, min[i]);
      low[i] = Math.min(high[i], values[i][values[i][least] < min[i] ? least + 1 : least]);
    }
    for (int i = 0; i < command.length; i++) {
      command[i] = Vec.clamp(input[i], low[i], high[i]);
    }
    Vec.copy(low, below);
    Vec.copy(high, above);
  }

  private void bracket() {
    for (int i : stepped) {
      int place = floor(i, command[i] + ON_A_VALUE * gap[i]);
      below[i] = values[i][place];
      above[i] = command[i] - below[i] <= ON_A_VALUE * gap[i] ? below[i] : values[i][place + 1];
    }
  }

  /** An input that is fixed early gets its way, so those that are owed the most come first. */
  private void sortByUrgency() {
    for (int k = 1; k < stepped.length; k++) {
      for (int place = k;
          place > 0 && urgency(stepped[place]) > urgency(stepped[place - 1]);
          place--) {
        int other = stepped[place];
        stepped[place] = stepped[place - 1];
        stepped[place - 1] = other;
      }
    }
  }

  private double urgency(int input) {
    return below[input] == above[input]
        ? Double.POSITIVE_INFINITY
        : Math.abs(command[input] + owed[input] - (below[input] + above[input]) / 2) / gap[input];
  }

  /** Returns the place of an input's last value that is not above a number, or else 0. */
  private int floor(int input, double number) {
    int place = Arrays.binarySearch(values[input], number + 0);
    return Math.max(0, place >= 0 ? place : -place - 2);
  }

  private boolean search(
      double[] input, double[] min, double[] max, Predicate<double[]> wish, int most) {
    Vec.copy(min, low);
    Vec.copy(max, high);
    tries = most + stepped.length;
    return fix(0, input, wish);
  }

  /** Tries the values of one stepped input, the nearest first, with those before it fixed. */
  private boolean fix(int depth, double[] input, Predicate<double[]> wish) {
    if (depth == stepped.length) {
      for (int i = 0; i < input.length; i++) {
        input[i] = Vec.clamp(command[i], low[i], high[i]);
      }
      return supply.project(input, low, high) && wish.test(input);
    }
    int i = stepped[depth];
    double min = low[i];
    double max = high[i];
    double[] own = values[i];
    double wanted = Vec.clamp(Vec.clamp(command[i] + owed[i], below[i], above[i]), min, max);
    int down = floor(i, wanted);
    for (int up = down + 1; tries-- > 0; ) {
      boolean canFall = down >= 0 && own[down] >= min;
      boolean canRise = up < own.length && own[up] <= max;
      if (!canFall && !canRise) {
        break;
      }
      low[i] =
          canFall && (!canRise || wanted - own[down] <= own[up] - wanted) ? own[down--] : own[up++];
      high[i] = low[i];
      if (supply.isReachable(low, high) && fix(depth + 1, input, wish)) {
        return true;
      }
    }
    low[i] = min;
    high[i] = max;
    return false;
  }

  void reset() {
    Arrays.fill(owed, 0);
    Arrays.sort(stepped);
  }

  void takeOver(Allocation other) {
    for (int i : stepped) {
      owed[i] = Vec.clamp(other.owed[i], -gap[i], gap[i]);
    }
  }
}
