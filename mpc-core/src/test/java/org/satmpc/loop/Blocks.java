package org.satmpc.loop;

import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.control.ControllerSettings;
import org.satmpc.filter.ErrorModel;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.SteadyStates;
import org.satmpc.target.SteadyState;
import org.satmpc.target.TargetCalculator;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;

/** The shared parts of a controller for small plants, for the tests of single blocks. */
public record Blocks(
    Tube tube,
    ControllerSettings settings,
    ErrorModel errors,
    AugmentedModel model,
    Regulator regulator,
    TightenedConstraints constraints,
    SteadyStates steady) {
  /** x⁺ = 0.5x + u + w with W = 0.01, |u| ≤ 2 and |x| ≤ 2, under K = −0.5 and a headroom of 0.5. */
  public static TubeDesign scalar() {
    Limits limits =
        Limits.of(new double[] {-2}, new double[] {2}, 0.25)
            .withStateBox(new double[] {-2}, new double[] {2});
    return TubeDesign.of(
            Plant.discrete(new double[][] {{0.5}}, new double[][] {{1}}),
            Noise.withCovariance(new double[][] {{0.01}}),
            limits)
        .gain(new double[][] {{-0.5}})
        .shape(new double[][] {{1}})
        .headroom(0.5);
  }

  public static Blocks of(Tube tube) {
    return of(tube, ControllerSettings.defaults(tube.plant()));
  }

  public static Blocks of(Tube tube, ControllerSettings settings) {
    Tuned tuned = Tuned.of(tube, settings, true);
    return new Blocks(
        tube,
        settings,
        tuned.errors(),
        tuned.model(),
        tuned.cost().planning(true),
        tuned.constraints(),
        tuned.steady());
  }

  public SteadyState origin() {
    return new SteadyState(model, steady);
  }

  public TargetCalculator calculator() {
    return new TargetCalculator(model, steady, settings);
  }

  /** Returns a state in the user's units as a scaled one. */
  public double[] scaled(double... state) {
    return Vec.of(state.length, i -> state[i] / model.stateUnit()[i]);
  }
}
