package org.satmpc.planner;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.satmpc.control.ControllerSettings;

/** The iterations and time that all the solves of one step may use together. */
final class StepBudget implements BooleanSupplier {
  private final long iterations;

  /** 0 when time is not limited, so that the clock is never read. */
  private final long nanos;

  private long left;
  private long deadline;

  StepBudget(ControllerSettings settings) {
    iterations =
        settings.iterationBudget().isPresent()
            ? settings.iterationBudget().getAsInt()
            : Long.MAX_VALUE;
    nanos = settings.timeBudget().map(Duration::toNanos).orElse(0L);
  }

  void start() {
    left = iterations;
    deadline = nanos > 0 ? System.nanoTime() + nanos : 0;
  }

  boolean isLate() {
    return nanos > 0 && System.nanoTime() - deadline > 0;
  }

  boolean isSpent() {
    return left < 0 || isLate();
  }

  @Override
  public boolean getAsBoolean() {
    return left-- > 0 && !isLate();
  }
}
