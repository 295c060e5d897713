package org.satmpc.controller;

import org.satmpc.check.Checks;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.control.ControllerSettings;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Noise;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.SteadyStates;
import org.satmpc.tube.Tube;

/** A tube's plant under one tuning: what the MPC and the LQR baseline are both built from. */
record Tuned(
    AugmentedModel model,
    Regulator regulator,
    TightenedConstraints constraints,
    SteadyStates steady) {
  /** Takes the tube's margins and headroom or, if not tightened, the bare limits. */
  static Tuned of(Tube tube, ControllerSettings settings, boolean tightened) {
    AugmentedModel model = AugmentedModel.of(tube.plant(), tube.noise(), tube.limits());
    Checks.length("controller.setpoint", settings.setpoint().length, model.states(), "state");
    Checks.size("controller.R", Mat.of(settings.r()), model.inputs(), model.inputs());
    Regulator regulator =
        Regulator.of(
            model.plant(), Mat.of(settings.q()), Mat.of(settings.r()), Mat.of(settings.move()));
    TightenedConstraints constraints = new TightenedConstraints(model, tube, tightened);
    try {
      return new Tuned(
          model, regulator, constraints, SteadyStates.admissible(model, constraints.list()));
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
}
