package org.satmpc.engine;

import org.satmpc.tube.Tube;

/** Keeps the tube's age, and knows when its promise holds and when it must be renewed. */
final class TubeClock {
  private final long lifetime;
  private final boolean proven;
  private final boolean anyMomentWillDo;
  private boolean held;
  private boolean carriesPromise;
  private long age;

  /**
   * Steps until a moment that the noise had no say in. Under noise that is correlated in time, only
   * an anchor at such a moment carries the promise.
   */
  private long untilFixedMoment;

  TubeClock(Blueprint blueprint) {
    Tube tube = blueprint.tube;
    lifetime = tube.steps().isPresent() ? tube.steps().getAsInt() : Long.MAX_VALUE;
    proven = blueprint.tightened && tube.proven();
    anyMomentWillDo = tube.noise().independentInTime();
  }

  /** Ends the promise for a reason outside the noise: a reset or a lost measurement. */
  void interrupt() {
    held = false;
    untilFixedMoment = 0;
  }

  /** Ends the promise. */
  void release() {
    held = false;
  }

  /** Begins a step that has a measurement. */
  void expireIfDue() {
    if (age >= lifetime || (!carriesPromise && untilFixedMoment == 0)) {
      held = false;
    }
  }

  /** Starts the tube at this step. */
  void start() {
    held = true;
    age = 0;
    carriesPromise = anyMomentWillDo || untilFixedMoment == 0;
  }

  /** Ends a step. */
  void tick() {
    age++;
    untilFixedMoment = (untilFixedMoment == 0 ? lifetime : untilFixedMoment) - 1;
  }

  boolean isHeld() {
    return held;
  }

  boolean isGuaranteed() {
    return held && carriesPromise && proven;
  }

  long age() {
    return age;
  }
}
