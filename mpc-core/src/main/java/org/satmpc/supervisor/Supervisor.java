package org.satmpc.supervisor;

import org.satmpc.linalg.Vec;
import org.satmpc.tube.Tube;

/**
 * Decides what one controller may promise. It turns what a step observes into events for its {@link
 * Mode}.
 */
public final class Supervisor {
  private final TubeClock clock;
  private final TubeMonitor monitor;
  private final boolean usesTube;
  private final boolean proven;
  private final boolean hasLoads;
  private Mode mode = Mode.IDLE;

  /** Whether the estimate and the last input are, at this step, what the tube assumes. */
  private boolean premisesHold = true;

  /** Creates a supervisor. One that does not use the tube plans from each estimate anew. */
  public Supervisor(Tube tube, boolean usesTube, TubeMonitor monitor) {
    this.monitor = monitor;
    this.usesTube = usesTube;
    hasLoads = tube.plant().unmeasured().isPresent() || !tube.plant().measuredNames().isEmpty();
    clock = new TubeClock(tube.steps(), tube.noise().independentInTime());
    proven = usesTube && tube.proven();
  }

  private void on(Mode.Event event) {
    mode = mode.after(event);
  }

  public void reset() {
    on(Mode.Event.RESET);
    clock.interrupt();
    monitor.reset();
  }

  /** Begins a step that has an estimate, given as a deviation from the origin. */
  public void observe(double[] estimate, double[] error, boolean inRange, boolean premisesHold) {
    this.premisesHold = premisesHold;
    if (mode.hasPlan()
        && !(usesTube
            && monitor.observe(estimate, error, clock.age(), mode.isAnchored())
            && inRange)) {
      on(Mode.Event.PLAN_REFUTED);
    }
    if (clock.hasRunOut() || !premisesHold || (mode == Mode.UNPROMISED && clock.canPromiseNow())) {
      on(Mode.Event.RENEWAL_DUE);
    }
    // Only a promise is worth leaving the headroom idle for. It ignores the event, so the test is
    // spared.
    if (mode != Mode.PROMISED && monitor.breaksALimit(estimate)) {
      on(Mode.Event.LIMIT_BROKEN);
    }
  }

  /** Notes that a plan was found from z = x̂. */
  public void anchored() {
    clock.start();
    on(premisesHold && clock.canPromiseNow() ? Mode.Event.ANCHORED : Mode.Event.ANCHORED_BY_CHANCE);
  }

  /** Tells whether something other than the noise can make the last plan infeasible. */
  public boolean isPushable() {
    return hasLoads || monitor.limitsHaveMoved();
  }

  /** Checks that the next nominal state keeps its margins. The promise rests on this. */
  public void confirm(double[] nextState) {
    if (monitor.admits(nextState, clock.age() + 1)) {
      on(Mode.Event.MARGINS_KEPT);
    } else {
      // The bound on the error needs only the headroom, so a plan that was pushed keeps its tube.
      on(
          isPushable() && Vec.isFinite(nextState)
              ? Mode.Event.MARGINS_LOST
              : Mode.Event.PLAN_REFUTED);
    }
  }

  /** Notes that this step plans with soft rows. */
  public void recovering() {
    on(Mode.Event.NO_PLAN_FOUND);
  }

  /** Ends a step. */
  public void endStep(boolean measured) {
    clock.tick();
    monitor.endStep();
    if (!measured) {
      on(Mode.Event.MEASUREMENT_LOST);
      clock.interrupt();
    }
  }

  public Mode mode() {
    return mode;
  }

  public boolean isGuaranteed() {
    return proven && mode == Mode.PROMISED;
  }

  /** Returns the steps that have ended since the last anchoring. */
  public long age() {
    return clock.age();
  }

  public TubeMonitor monitor() {
    return monitor;
  }
}
