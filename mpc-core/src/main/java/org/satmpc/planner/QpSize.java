package org.satmpc.planner;

import org.satmpc.check.Checks;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.plant.InputRange;
import org.satmpc.plant.StateSpace;

/** Refuses a QP that is too large for the limit or for this heap. */
public final class QpSize {
  /** The most entries of the constraint matrix. */
  private static final long MAX_ENTRIES = 50_000_000;

  /** Bytes for each entry, over the matrix and its copies during set-up. */
  private static final long BYTES_PER_ENTRY = 36;

  private QpSize() {}

  /** Judges by the rows of the stages, which are known before any work. */
  public static void require(Plant plant, Limits limits, int horizon) {
    long steps = horizon + 1L + StateSpace.of(plant, limits).shortestDelay();
    require(
        steps
            * (plant.inputs() + InputRange.rated(limits).length + limits.stateLimits(plant).size()),
        steps * plant.inputs(),
        horizon);
  }

  static void require(long rows, long variables, int horizon) {
    long entries = rows * (variables + horizon / 2);
    String size =
        "With controller.horizon "
            + horizon
            + " the QP has "
            + rows
            + " rows and "
            + variables
            + " variables, which needs about "
            + ((entries * BYTES_PER_ENTRY) >> 20)
            + " MB. ";
    Checks.require(
        entries <= MAX_ENTRIES,
        size
            + "The limit is "
            + ((MAX_ENTRIES * BYTES_PER_ENTRY) >> 20)
            + " MB. Shorten the horizon.");
    long heap = Runtime.getRuntime().maxMemory();
    Checks.require(
        entries * BYTES_PER_ENTRY <= 0.8 * heap,
        size
            + "The heap has "
            + (heap >> 20)
            + " MB. Shorten the horizon, or give Java more with -Xmx.");
  }
}
