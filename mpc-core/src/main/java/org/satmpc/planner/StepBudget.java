package org.satmpc.planner;

import java.time.Duration;
import org.satmpc.control.ControllerSettings;
import org.satmpc.solver.TimedBudget;

/** The iterations and time that all the solves of one step may use together. */
final class StepBudget implements TimedBudget {
  private final long iterations;

  /** 0 when time is not limited, so that the clock is never read. */
  private final long nanos;

  /** What is set aside for a later solve of this step. */
  private long reservedIterations;

  private long reservedNanos;

  private long left;
  private long deadline;
  private boolean refused;

  StepBudget(ControllerSettings settings) {
    iterations =
        settings.iterationBudget().isPresent()
            ? settings.iterationBudget().getAsInt()
            : Long.MAX_VALUE;
    nanos = settings.timeBudget().map(Duration::toNanos).orElse(0L);
  }

  void start() {
    left = iterations;
    refused = false;
    deadline = nanos > 0 ? System.nanoTime() + nanos : 0;
  }

  /** Sets half of the budget aside, until {@link #useAll}. */
  void useHalf() {
    reservedIterations = iterations / 2;
    reservedNanos = nanos / 2;
  }

  void useAll() {
    reservedIterations = 0;
    reservedNanos = 0;
    refused = false;
  }

  boolean isLate() {
    return nanos > 0 && System.nanoTime() - deadline > 0;
  }

  /** Tells whether a solver has been told to give up. */
  boolean isSpent() {
    return refused || isLate();
  }

  @Override
  public long nanosLeft() {
    return nanos > 0 ? deadline - reservedNanos - System.nanoTime() : Long.MAX_VALUE;
  }

  @Override
  public boolean getAsBoolean() {
    refused = left <= reservedIterations || nanosLeft() < 0;
    left -= refused ? 0 : 1;
    return !refused;
  }
}
