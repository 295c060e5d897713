package org.satmpc.supervisor;

import org.jspecify.annotations.Nullable;
import org.satmpc.tube.Tube;

/**
 * Decides when the tube is anchored, and what one controller may promise. The error's bound holds
 * under any input, so a step is guaranteed if
 *
 * <ol>
 *   <li>the tube is proven, and within its steps;
 *   <li>its premises held at the anchoring and at every step since; and
 *   <li>the next nominal state is within the limits, tightened for the tube's age.
 * </ol>
 *
 * The promise also waits for the first plan that keeps all tightened limits, so that it does not
 * come and go while a plant swings back from outside them.
 */
public final class Supervisor {
  /** Whether a step sets z = x̂. */
  public enum Anchoring {
    NO,
    /** The error is large enough to hold the plant back, but not worth the promise. */
    IF_FEASIBLE,
    YES
  }

  private final TubeClock clock;
  private final TubeMonitor monitor;
  private final boolean usesTube;
  private final boolean proven;

  /** Whether dropping the error keeps the tube, at its running age. */
  private final boolean shrinkable;

  /** Null unless the margins adapt. */
  private final @Nullable MarginScale scale;

  /** Whether nothing but the tube's exits would show that the model is wrong. */
  private final boolean heedsExits;

  private boolean anchored;

  /** Why this step's estimate is not what the tube assumes; null if it is. */
  private @Nullable Reason doubt;

  /** Why the present anchoring carries no promise; null if it does. */
  private @Nullable Reason lapse = Reason.NO_MEASUREMENT;

  /** Whether a plan has kept the tightened limits since the anchoring, and the next z does. */
  private boolean wasFeasible;

  private boolean keepsMargins;

  /** Creates a supervisor. One that does not use the tube plans from each estimate anew. */
  public Supervisor(Tube tube, boolean usesTube, TubeMonitor monitor, @Nullable MarginScale scale) {
    this.monitor = monitor;
    this.scale = scale;
    heedsExits = scale == null && tube.filterGain().length == 0;
    this.usesTube = usesTube;
    clock = new TubeClock(tube.steps(), tube.noise().independentInTime());
    proven = usesTube && tube.proven();
    shrinkable = OutlierTest.isShrinkable(tube);
  }

  public void reset() {
    anchored = false;
    keepsMargins = false;
    lapse = Reason.NO_MEASUREMENT;
    clock.interrupt();
    monitor.reset();
    if (scale != null) {
      scale.reset();
    }
  }

  /** Lets margins that adapt learn from a measurement. The estimate is in the user's units. */
  public void learn(double[] measurement, double[] estimate) {
    if (scale != null) {
      scale.observe(measurement, estimate);
    }
  }

  /** Returns the largest factor by which the margins have grown. */
  public double marginScale() {
    return scale == null ? 1 : scale.largest();
  }

  private void expect(double[] nextState) {
    if (scale != null) {
      scale.expect(monitor, nextState, clock.age());
    }
  }

  /** Begins a step that has an estimate, given as a deviation from the origin. */
  public Anchoring observe(
      double[] estimate, double[] error, boolean inRange, @Nullable Reason estimateDoubt) {
    doubt = estimateDoubt;
    if (!anchored || !usesTube) {
      return Anchoring.YES;
    }
    OutlierTest.Size size = monitor.observe(estimate, error, clock.age(), lapse == null);
    if (!inRange || size == OutlierTest.Size.OUTLYING || clock.hasRunOut()) {
      return Anchoring.YES;
    }
    if (doubt != null || lapse != null) {
      if (doubt == null && clock.canPromiseNow()) {
        return Anchoring.YES;
      }
      lapse = doubt != null ? doubt : Reason.CORRELATED_NOISE;
    }
    if (size == OutlierTest.Size.ORDINARY) {
      return Anchoring.NO;
    }
    if (lapse != null || !wasFeasible) {
      return Anchoring.YES;
    }
    return size == OutlierTest.Size.LARGE && clock.canPromiseNow()
        ? Anchoring.IF_FEASIBLE
        : Anchoring.NO;
  }

  /** Returns the tube's age after an anchoring. */
  public long ageAfter(Anchoring anchoring) {
    return anchoring == Anchoring.IF_FEASIBLE && shrinkable ? clock.age() : 0;
  }

  /** Notes that z = x̂. */
  public void anchor(Anchoring anchoring) {
    if (ageAfter(anchoring) == 0) {
      clock.start();
    }
    anchored = true;
    wasFeasible = false;
    keepsMargins = false;
    lapse = doubt != null ? doubt : clock.canPromiseNow() ? null : Reason.CORRELATED_NOISE;
  }

  /** Tells whether this step would keep its margins, if it ended at a nominal state. */
  public boolean wouldAdmit(double[] nextState) {
    monitor.endStep();
    return monitor.admits(nextState, clock.age() + 1);
  }

  /** Goes on with the promise of another controller on the same tube. */
  public void takeOver(Supervisor other) {
    anchored = other.anchored;
    doubt = other.doubt;
    lapse = other.lapse;
    wasFeasible = other.wasFeasible;
    keepsMargins = other.keepsMargins;
    clock.takeOver(other.clock);
    monitor.takeOver(other.monitor);
    if (scale != null && other.scale != null) {
      scale.takeOver(other.scale);
    }
  }

  /** Ends a step that had an estimate. */
  public void endStep(double[] nextState, boolean planIsFeasible) {
    clock.tick();
    monitor.endStep();
    wasFeasible |= planIsFeasible;
    expect(nextState);
    keepsMargins = wasFeasible && monitor.admits(nextState, clock.age());
  }

  /** Ends a step that had none. A plan that can go on keeps its nominal state. */
  public void endBlindStep(double[] nextState, boolean hasPlan) {
    endStep(nextState, false);
    clock.interrupt();
    anchored &= hasPlan;
    lapse = Reason.NO_MEASUREMENT;
  }

  /** Judges the last step again, under the input that was really applied. */
  public void revise(double[] nextState, boolean inputIsKnown) {
    expect(nextState);
    keepsMargins = keepsMargins && monitor.admits(nextState, clock.age());
    lapse = inputIsKnown || lapse != null ? lapse : Reason.UNKNOWN_INPUT;
  }

  /** Says why the last step is not guaranteed; null if it is. */
  public @Nullable Reason reason() {
    if (!proven) {
      return Reason.UNPROVEN;
    }
    if (lapse != null) {
      return lapse;
    }
    if (heedsExits && monitor.isOftenLeft()) {
      return Reason.TUBE_EXCEEDED;
    }
    return keepsMargins ? null : Reason.NEAR_LIMIT;
  }

  /** Tells whether the next nominal state keeps its margins, with or without a promise. */
  public boolean keepsMargins() {
    return keepsMargins;
  }

  /** Returns the steps that have ended since the last anchoring; 0 if there is none. */
  public long age() {
    return anchored ? clock.age() : 0;
  }

  public TubeMonitor monitor() {
    return monitor;
  }
}
