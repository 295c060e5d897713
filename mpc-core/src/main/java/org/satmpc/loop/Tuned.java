package org.satmpc.loop;

import java.util.function.Supplier;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.control.ControllerSettings;
import org.satmpc.error.NoSolutionException;
import org.satmpc.estimator.Estimator;
import org.satmpc.filter.ErrorModel;
import org.satmpc.filter.SteadyFilter;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Noise;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.SteadyStates;
import org.satmpc.tube.Tube;

/** A tube's plant under one tuning: what the MPC and the LQR baseline are both built from. */
record Tuned(
    Tube tube,
    ErrorModel errors,
    Supplier<Estimator> estimators,
    Cost cost,
    TightenedConstraints constraints,
    SteadyStates steady) {
  /** Takes the tube's margins and headroom or, if not tightened, the bare limits. */
  static Tuned of(Tube tube, ControllerSettings settings, boolean tightened) {
    AugmentedModel model =
        new AugmentedModel(tube.plant(), tube.noise(), tube.limits(), tube.sensors().orElse(null));
    ErrorModel errors =
        new ErrorModel(
            model, observed -> SteadyFilter.withGain(observed, Mat.of(tube.filterGain())));
    Cost cost = new Cost(model, tube.limits(), settings);
    TightenedConstraints constraints =
        new TightenedConstraints(errors, tube, tightened, cost.zones());
    try {
      return new Tuned(
          tube,
          errors,
          Estimator.prepare(errors, tube),
          cost,
          constraints,
          SteadyStates.admissible(model, constraints.withZones()));
    } catch (NoSolutionException noRest) {
      boolean centred =
          tube.isEllipsoidal()
              && tube.noise().law() == Noise.Law.RECORDED
              && tube.noise().independentInTime();
      throw centred
          ? new NoSolutionException(
              noRest.getMessage() + "\nThe mean of noise.samples counts as part of plant.offset.")
          : noRest;
    }
  }

  AugmentedModel model() {
    return errors.model();
  }
}
