package org.satmpc.estimator;

import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Vec;
import org.satmpc.preview.Forecasts;
import org.satmpc.supervisor.Reason;

/**
 * Runs an {@link Estimator} from step to step, and knows whether its estimate is one that a tube
 * can start from.
 */
public final class Observer {
  private final Estimator estimator;

  /** Whether a step has been taken since the last reset. */
  private boolean stepped;

  /** Whether the last input counts as having been applied for a long time. */
  private boolean held = true;

  /** The steps for which the estimate still rests on an input that was not known. */
  private int unknownInputSteps;

  private int unknownDisturbanceSteps;
  private @Nullable Reason doubt;

  /** Starts with an input that has been applied for a long time. */
  public Observer(Estimator estimator, double[] input) {
    this.estimator = estimator;
    estimator.hold(input);
  }

  /** Predicts and corrects, and tells whether there is a state to control from. */
  public boolean update(double[] measurement, double[] lastInput, Forecasts forecasts) {
    if (stepped) {
      estimator.predict(lastInput);
    }
    estimator.measure(forecasts);
    if (held) {
      estimator.begin(lastInput);
    }
    if (forecasts.isDoubtful()) {
      unknownDisturbanceSteps = estimator.memory();
    }
    boolean hasEstimate = estimator.correct(measurement);
    doubt =
        !hasEstimate || !Vec.isFinite(measurement)
            ? Reason.NO_MEASUREMENT
            : unknownInputSteps > 0
                ? Reason.UNKNOWN_INPUT
                : unknownDisturbanceSteps > 0 ? Reason.UNKNOWN_DISTURBANCE : estimator.doubt();
    unknownInputSteps = Math.max(0, unknownInputSteps - 1);
    unknownDisturbanceSteps = Math.max(0, unknownDisturbanceSteps - 1);
    held = false;
    stepped = true;
    return hasEstimate;
  }

  /** Says why the last estimate is not what a tube assumes; null if it is. */
  public @Nullable Reason doubt() {
    return doubt;
  }

  /** Notes the input that was applied. Before a first step, it has lasted a long time. */
  public void applied(double[] input, boolean known) {
    if (!stepped) {
      estimator.hold(input);
      held = true;
      unknownInputSteps = 0;
      unknownDisturbanceSteps = 0;
    }
    if (!known) {
      unknownInputSteps = estimator.memory();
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
    applied(input, true);
  }

  public Estimator estimator() {
    return estimator;
  }
}
