package org.satmpc.study;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.satmpc.control.ControllerSettings;
import org.satmpc.error.NoSolutionException;
import org.satmpc.filter.ErrorModel;
import org.satmpc.filter.Observed;
import org.satmpc.filter.SteadyFilter;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Regulator;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.robust.LinearController;
import org.satmpc.robust.Margins;
import org.satmpc.robust.TargetAnswer;
import org.satmpc.tube.Tube;

/** A problem's loops under its own settings, and the search for settings with wider margins. */
final class Tunings {
  /** The factors on Q and on the drift to try, with the smallest changes first. */
  private static final double[][] FACTORS = {
    {1, 1},
    {0.1, 1},
    {1, 0.1},
    {0.01, 1},
    {0.1, 0.1},
    {1, 0.01},
    {1e-3, 1},
    {0.01, 0.01},
    {1e-4, 1},
    {1e-3, 1e-3},
    {1e-6, 1},
    {1e-4, 1e-4},
    {1e-6, 1e-6}
  };

  /** A plant with more states than this, each try on which is slow, gets a shorter list. */
  private static final int LARGE = 40;

  private static final double[][] FEW_FACTORS = {{0.01, 0.01}, {1e-4, 1e-4}};

  /** A setting that leaves the margins thin must widen them by this factor to be named. */
  private static final double WORTHWHILE = 1.2;

  private final AugmentedModel model;
  private final Mat q;
  private final Mat r;
  private final Mat move;
  private final Mat tubeGain;
  private final double[][] filterGain;
  private final Mat answer;
  private final Map<Double, ErrorModel> filters = new HashMap<>();
  private final Loops own;

  Tunings(ProblemSpec problem, Tube tube) {
    ControllerSettings settings = problem.settings();
    model =
        new AugmentedModel(tube.plant(), tube.noise(), tube.limits(), tube.sensors().orElse(null));
    q = Mat.of(settings.q());
    r = Mat.of(settings.r());
    move = Mat.of(settings.move());
    tubeGain = Mat.of(tube.gain());
    filterGain = tube.filterGain();
    answer = TargetAnswer.of(model, q, r, Vec.join(settings.setpoint(), settings.inputSetpoint()));
    own =
        new Loops(
            offLimits(1, 1),
            Study.usesTube(problem) && !tube.faces().isEmpty()
                ? Optional.of(onLimits(tubeGain, 1))
                : Optional.empty());
  }

  Loops own() {
    return own;
  }

  /** Returns the first setting with sound margins, or else the best that is worth the change. */
  Optional<Retuning> wider() {
    Optional<Retuning> best = Optional.empty();
    double least = WORTHWHILE * own.worse().soundness();
    boolean large = model.states() > LARGE;
    for (double[] factors : large ? FEW_FACTORS : FACTORS) {
      boolean drifts = model.drift().maxAbs() > 0;
      if (!drifts && !large && factors[1] != 1) {
        continue;
      }
      Retuning tried = attempt(factors[0], drifts ? factors[1] : 1).orElse(null);
      if (tried != null && !tried.loops().worse().isThin()) {
        return Optional.of(tried);
      }
      if (tried != null && tried.loops().worse().soundness() > least) {
        best = Optional.of(tried);
        least = WORTHWHILE * tried.loops().worse().soundness();
      }
    }
    return best;
  }

  /**
   * A sound K stays, unless the setting would change it: a designed one follows the drift, and the
   * LQR's the weights. Otherwise the setting fixes K as the LQR's, which needs no new design.
   */
  private Optional<Retuning> attempt(double weight, double drift) {
    try {
      boolean replaced =
          own.onLimits().filter(known -> known.isThin() || drift != 1 || hasLqrGain()).isPresent();
      return Optional.of(
          new Retuning(
              weight,
              drift,
              replaced,
              new Loops(
                  offLimits(weight, drift),
                  replaced ? Optional.of(onLimits(lqrGain(weight), drift)) : own.onLimits())));
    } catch (NoSolutionException unusable) {
      return Optional.empty();
    }
  }

  private Margins offLimits(double weight, double drift) {
    return LinearController.offLimits(filter(drift), regulator(weight, r, move), answer).margins();
  }

  private Margins onLimits(Mat gain, double drift) {
    return LinearController.onLimits(filter(drift), gain, answer).margins();
  }

  private boolean hasLqrGain() {
    return tubeGain.minus(lqrGain(1)).maxAbs() < 1e-6 * tubeGain.maxAbs();
  }

  /** Returns {@code tube.gain: lqr}, in which a move weight counts as one on the input. */
  private Mat lqrGain(double weight) {
    return model.plant().unscaleGain(regulator(weight, r.plus(move), move.times(0)).later().gain());
  }

  private Regulator regulator(double weight, Mat input, Mat change) {
    return Regulator.of(model.plant(), model.stateWeight(q.times(weight)), input, change);
  }

  private ErrorModel filter(double drift) {
    return filters.computeIfAbsent(
        drift,
        factor ->
            new ErrorModel(
                model,
                given ->
                    drift == 1
                        ? SteadyFilter.withGain(given, Mat.of(filterGain))
                        : withDrift(given, drift)));
  }

  private SteadyFilter withDrift(Observed given, double factor) {

    double[] scale = Vec.of(given.size(), i -> i < given.plantStates() ? 1 : Math.sqrt(factor));
    return SteadyFilter.of(given.withNoises(given.noise().scaleBoth(scale), given.sensorNoise()));
  }
}
