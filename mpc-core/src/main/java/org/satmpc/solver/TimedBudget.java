package org.satmpc.solver;

import java.util.function.BooleanSupplier;

/** A budget that also tells its time, for a solver that cannot ask before each iteration. */
public interface TimedBudget extends BooleanSupplier {
  /** Returns the nanoseconds left, or {@link Long#MAX_VALUE} if time is not limited. */
  long nanosLeft();
}
