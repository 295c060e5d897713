package org.satmpc.estimator;

import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.preview.Forecasts;
import org.satmpc.supervisor.Reason;

/**
 * Runs an {@link Estimator} from step to step, and knows whether its estimate is one that a tube
 * can start from.
 */
public final class Observer {
  private Estimator estimator;
  private final boolean heedsAlarm;

  /** Whether a step has been taken since the last reset. */
  private boolean stepped;

  /** Whether the last input counts as having been applied for a long time. */
  private boolean held = true;

  /** The steps for which a value that was not known is still in the lines. */
  private int unknownSteps;

  /** Which kind of value that was, until the estimate has forgotten it. */
  private @Nullable Reason unknown;

  private @Nullable Reason doubt;

  /**
   * Starts with an input that has been applied for a long time.
   *
   * @param heedsAlarm false where margins that adapt answer for noise beyond the model
   */
  public Observer(Estimator estimator, double[] input, boolean heedsAlarm) {
    this.heedsAlarm = heedsAlarm;
    this.estimator = estimator;
    estimator.hold(input);
  }

  /**
   * Moves the estimate on to this step, and tells whether the last input has lasted a long time.
   */
  public boolean predict(double[] lastInput, Forecasts forecasts) {
    if (stepped) {
      estimator.predict(lastInput);
    }
    estimator.measure(forecasts);
    if (held) {
      estimator.begin(lastInput);
    }
    if (forecasts.isDoubtful()) {
      for (int i = 0;
          i < estimator.stepper.space().loads() - estimator.stepper.space().unmeasured();
          i++) {
        estimator.markUnknown(lastInput.length + i, held);
      }
      unknownSteps = estimator.memory();
      unknown = Reason.UNKNOWN_DISTURBANCE;
    }
    return held;
  }

  /** Takes in the measurement, and tells whether there is a state to control from. */
  public boolean correct(double[] measurement) {
    boolean hasEstimate = estimator.correct(measurement);
    doubt = estimator.doubt(heedsAlarm);
    if (unknownSteps > 0) {
      unknownSteps--;
    } else if (doubt == null) {
      unknown = null;
    }
    if (!hasEstimate || !Vec.isFinite(measurement)) {
      doubt = Reason.NO_MEASUREMENT;
    } else if (unknown != null) {
      doubt = unknown;
    }
    held = false;
    stepped = true;
    return hasEstimate;
  }

  /** Says why the last estimate is not what a tube assumes; null if it is. */
  public @Nullable Reason doubt() {
    return doubt;
  }

  /**
   * Notes the input that was applied. Before a first step, it has lasted a long time.
   *
   * @param told what the user said, with NaN where it is not known
   */
  public void applied(double[] input, double[] told) {
    if (!stepped) {
      estimator.hold(input);
      estimator.forgetDoubts();
      held = true;
      unknownSteps = 0;
      unknown = null;
    }
    for (int i = 0; i < told.length; i++) {
      if (!Double.isFinite(told[i])) {
        estimator.markUnknown(i, !stepped);
        unknownSteps = estimator.memory();
        unknown = Reason.UNKNOWN_INPUT;
      }
    }
  }

  /** Forgets the state. The last input is on its way through the plant all the same. */
  public void reset(double[] lastInput) {
    if (stepped) {
      estimator.predict(lastInput);
    }
    estimator.reset();
    stepped = false;
  }

  /** After a reset, forgets the past inputs and the measured disturbances too. */
  public void renew(double[] input) {
    estimator.renew();
    applied(input, input);
  }

  /** Takes the estimator of another controller on the same tube, which gets this one's. */
  public void swapWith(Observer other) {
    Estimator mine = estimator;
    estimator = other.estimator;
    other.estimator = mine;
    goOnFrom(other);
  }

  /** Carries the estimate of another controller over to this one's model. */
  public void resume(Observer other, double[] lastInput, AugmentedModel from, AugmentedModel to) {
    estimator.hold(lastInput);
    if (other.stepped && !other.estimator.isStarting()) {
      HandOver.carry(other.estimator, from, estimator, to, lastInput);
      estimator.resume();
    }
    goOnFrom(other);
    stepped &= !estimator.isStarting();
    held = !stepped;
  }

  private void goOnFrom(Observer other) {
    stepped = other.stepped;
    held = other.held;
    unknownSteps = other.unknownSteps;
    unknown = other.unknown;
    doubt = other.doubt;
  }

  public Estimator estimator() {
    return estimator;
  }
}
