package org.satmpc.actuator;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.plant.InputRange;

/**
 * Keeps each input within its hard limits, and remembers the last. Every input leaves through here.
 * Where the limits contradict each other, the problem's range and values win, then limits that have
 * moved, then shared ones, and the rate yields first.
 */
public final class Actuator {
  private final InputRange range;

  /** Null unless inputs share a limit or are stepped. */
  private final @Nullable Allocation allocation;

  private final double[] start;
  private final double[] last;

  /** The limits as they have moved, and within the rate too. */
  private final double[] min;

  private final double[] max;
  private final double[] low;
  private final double[] high;

  private final double[] wanted;
  private boolean moved;
  private boolean hasLast;

  /** Creates an actuator that stands at an input, as far as its limits allow. */
  public Actuator(Limits limits, double[] initial) {
    range = new InputRange(limits);
    min = limits.inputMin();
    max = limits.inputMax();
    low = min.clone();
    high = max.clone();
    wanted = min.clone();
    start = Vec.of(initial.length, i -> range.limit(i, initial[i], Double.NaN));
    allocation =
        limits.sharedInputs().isEmpty() && Vec.maxAbs(InputRange.largestGaps(limits)) == 0
            ? null
            : new Allocation(limits);
    if (allocation != null) {
      Checks.require(
          allocation.choose(start, min, max, Allocation.ANY),
          "No input keeps limits.input.shared together with the inputs' own limits and values.");
      allocation.reset();
    }
    last = start.clone();
  }

  /** Moves the limits, no further than the problem's own. */
  public void setLimits(double[] newMin, double[] newMax) {
    for (int i = 0; i < min.length; i++) {
      min[i] = range.limit(i, newMin[i], Double.NaN);
      max[i] = Math.max(min[i], range.limit(i, newMax[i], Double.NaN));
    }
    moved = true;
  }

  /** Limits a command in place. An entry that is not a number is taken from a safe input. */
  public void apply(double[] command, double[] safe) {
    apply(command, safe, Allocation.ANY);
  }

  /** Does the same, and rounds stepped inputs so that they satisfy a wish, if they can. */
  public void apply(double[] command, double[] safe, Predicate<double[]> wish) {
    if (allocation != null) {
      allocate(allocation, command, safe, wish);
      Vec.copy(command, last);
    } else {
      for (int i = 0; i < last.length; i++) {
        // u = sat(command)
        last[i] = limit(i, Double.isNaN(command[i]) ? safe[i] : command[i]);
        command[i] = last[i];
      }
    }
    hasLast = true;
  }

  private double limit(int i, double command) {
    double input = range.limit(i, command, last[i]);
    return moved ? Vec.clamp(input, min[i], max[i]) : input;
  }

  private void allocate(Allocation all, double[] command, double[] safe, Predicate<double[]> wish) {
    for (int i = 0; i < last.length; i++) {
      low[i] = limit(i, Double.NEGATIVE_INFINITY);
      high[i] = limit(i, Double.POSITIVE_INFINITY);
      wanted[i] = limit(i, Double.isNaN(command[i]) ? safe[i] : command[i]);
    }
    // With no rate, the search starts from within it, so that it breaks it no more than it must.
    if (!tries(all, wanted, command, low, high, wish)
        && !tries(all, last, command, low, high, Allocation.ANY)
        && !tries(all, wanted, command, min, max, Allocation.ANY)
        && !tries(all, start, command, min, max, Allocation.ANY)) {
      Vec.copy(wanted, command);
      all.approach(command, min, max);
    }
  }

  private static boolean tries(
      Allocation all,
      double[] from,
      double[] input,
      double[] least,
      double[] most,
      Predicate<double[]> wish) {
    Vec.copy(from, input);
    return all.choose(input, least, most, wish);
  }

  /** Goes on from where another actuator stands. */
  public void takeOver(Actuator other) {
    Vec.copy(other.last, last);
    hasLast = other.hasLast;
    if (allocation != null && other.allocation != null) {
      allocation.takeOver(other.allocation);
    }
  }

  /** Notes the input that was really applied. NaN means not known. */
  public void override(double[] applied) {
    for (int i = 0; i < last.length; i++) {
      last[i] = Double.isFinite(applied[i]) ? applied[i] : last[i];
    }
    hasLast = true;
  }

  /** Tells whether an input has been applied since the last reset. */
  public boolean hasLast() {
    return hasLast;
  }

  /** Returns the last input itself, in the user's units. It must not be changed. */
  public double[] last() {
    return last;
  }

  /** The actuator stays where it is, so the rate limit holds across a reset. */
  public void reset() {
    hasLast = false;
    if (allocation != null) {
      allocation.reset();
    }
  }

  /** Puts it back where it stood at first. */
  public void renew() {
    reset();
    Vec.copy(start, last);
  }
}
