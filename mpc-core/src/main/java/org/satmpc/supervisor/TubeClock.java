package org.satmpc.supervisor;

import java.util.OptionalInt;

/** Keeps the tube's age, and knows the moments at which an anchoring can carry a promise. */
final class TubeClock {
  private final long lifetime;
  private final boolean anyMomentWillDo;
  private long age;

  /**
   * Steps until a moment that the noise had no say in. Under noise that is correlated in time, only
   * an anchor at such a moment carries the promise.
   */
  private long untilFixedMoment;

  TubeClock(OptionalInt steps, boolean independentInTime) {
    lifetime = steps.isPresent() ? steps.getAsInt() : Long.MAX_VALUE;
    anyMomentWillDo = independentInTime;
  }

  /** Makes the next step a fixed moment, for a reason outside the noise. */
  void interrupt() {
    untilFixedMoment = 0;
  }

  /** Starts the tube at this step. */
  void start() {
    age = 0;
  }

  /** Ends a step. */
  void tick() {
    age++;
    untilFixedMoment = (untilFixedMoment == 0 ? lifetime : untilFixedMoment) - 1;
  }

  void takeOver(TubeClock other) {
    age = other.age;
    untilFixedMoment = other.untilFixedMoment;
  }

  boolean hasRunOut() {
    return age >= lifetime;
  }

  boolean canPromiseNow() {
    return anyMomentWillDo || untilFixedMoment == 0;
  }

  long age() {
    return age;
  }
}
