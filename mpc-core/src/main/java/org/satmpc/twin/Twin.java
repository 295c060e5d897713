package org.satmpc.twin;

import java.util.Arrays;
import org.satmpc.estimator.Estimator;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.LimitRow;
import org.satmpc.plant.StateSpace;
import org.satmpc.plant.Stepper;

/**
 * One model of a set with no noise, under the applied inputs, in the user's units. A copy of the
 * filter watches it, and a copy of the nominal state follows that. The copy's error ē is the part
 * of the real error that this model explains, and β the bias that it puts on a limited value.
 */
final class Twin {
  /**
   * What all twins of a model share.
   *
   * @param relative whether it is unstable, and so keeps only its difference from the nominal model
   */
  record Model(
      Plant plant,
      Stepper stepper,
      LimitRow[] limits,
      double[] operatingState,
      double[][] rest,
      boolean relative) {
    static Model of(Plant plant, AugmentedModel nominal, Limits bounds) {
      StateSpace space = StateSpace.of(plant, bounds);
      return new Model(
          plant,
          new Stepper(space),
          nominal.limits().stream().map(row -> space.rowOf(row.limit())).toArray(LimitRow[]::new),
          plant.operatingState(),
          space.restMap().map(Mat::toArray).orElse(new double[0][]),
          Stability.grows(Mat.of(plant.a())));
    }
  }

  private final Model own;
  private final Twins.Shared nominal;
  private final double[] state;
  private final double[] measured;

  /** The filter's estimate and loads, and the estimate less ē. */
  final double[] estimate;

  final double[] loads;
  final double[] reference;
  final double[] innovation;
  private final double[] correction;
  private final double[] scratch;
  private final double[] outputs;
  private final double[] expected;

  Twin(Model own, Twins.Shared nominal) {
    this.own = own;
    this.nominal = nominal;
    AugmentedModel model = nominal.model();
    state = new double[own.stepper.space().size()];
    measured = new double[own.stepper.space().loads()];
    estimate = new double[model.states()];
    reference = new double[model.states()];
    loads = new double[model.loads()];
    innovation = new double[nominal.readings()];
    correction = new double[model.space().plantStates() + model.space().unmeasured()];
    scratch =
        new double[Math.max(state.length, estimate.length) + loads.length + model.inputs() + 1];
    outputs = new double[model.given().outputs()];
    expected = new double[outputs.length];
  }

  void copy(Twin other) {
    Vec.copy(other.state, state);
    Vec.copy(other.measured, measured);
    Vec.copy(other.estimate, estimate);
    Vec.copy(other.loads, loads);
    Vec.copy(other.reference, reference);
  }

  /** Takes the measured disturbances, which end the nominal loads. */
  void measure(double[] nominalLoads) {
    int first = loads.length - measured.length;
    System.arraycopy(nominalLoads, first, measured, 0, measured.length);
    System.arraycopy(nominalLoads, first, loads, first, measured.length);
  }

  /**
   * Puts the model where it rests under an input or, with an integrator, at its operating point.
   */
  void rest(double[] input) {
    Vec.copy(own.operatingState, state);
    Vec.copy(input, scratch);
    System.arraycopy(measured, 0, scratch, input.length, measured.length);
    scratch[input.length + measured.length] = 1;
    Vec.multiply(own.rest, scratch, state);
    own.stepper.space().hold(input, state);
    own.stepper.space().holdLoads(measured, state);
  }

  /** Puts it at a state of the nominal plant, if its own states are as many. */
  void declare(double[] given) {
    if (own.plant.states() == nominal.model().space().plantStates()) {
      System.arraycopy(given, 0, state, 0, own.plant.states());
    }
  }

  /** Puts a model that has kept only a difference where a filter starts again in mid-run. */
  void rejoin(double[] prior) {
    if (own.relative) {
      declare(prior);
    }
  }

  /** Starts the filter's copy where the real one starts. */
  void startFilter(double[] prior, double[] priorLoads) {
    Vec.copy(prior, estimate);
    Vec.copy(prior, reference);
    Vec.copy(priorLoads, loads);
  }

  /** Works out the innovation of the model's coming readings. */
  void innovate() {
    int[] read = nominal.sensors();
    if (read.length > 0) {
      own.stepper.outputs(state, measured, outputs);
      nominal.stepper().outputs(estimate, loads, expected);
    }
    for (int i = 0; i < innovation.length; i++) {
      innovation[i] =
          read.length > 0 ? outputs[read[i]] - expected[read[i]] : state[i] - estimate[i];
    }
  }

  /** Corrects the estimate as the real filter just did, or with its steady gain. */
  void correct(Estimator filter, boolean steadily) {
    filter.correction(innovation, steadily, correction);
    int n = nominal.model().space().plantStates();
    for (int i = 0; i < correction.length; i++) {
      if (i < n) {
        estimate[i] += correction[i];
      } else {
        loads[i - n] += correction[i];
      }
    }
  }

  /** Returns an input's Kē. */
  double feedback(int input) {
    double[] gain = nominal.gain()[input];
    double sum = 0;
    for (int i = 0; i < gain.length; i++) {
      sum += gain[i] * (estimate[i] - reference[i]);
    }
    return sum;
  }

  /** Takes a step under an input, while the nominal state's copy takes one under another. */
  void advance(double[] input, double[] nominalInput, double[] nominalLoads) {
    step(own.stepper, state, input, measured);
    step(nominal.stepper(), estimate, input, loads);
    step(nominal.stepper(), reference, nominalInput, nominalLoads);
    // All three have the same A and C, so a common shift changes no innovation and no bias.
    for (int i = 0; own.relative && i < own.operatingState.length; i++) {
      double shift = own.operatingState[i] - state[i];
      state[i] += shift;
      estimate[i] += shift;
      reference[i] += shift;
    }
  }

  private void step(Stepper stepper, double[] p, double[] input, double[] drive) {
    Arrays.fill(scratch, 0, p.length, 0);
    stepper.addStep(p, input, drive, scratch);
    System.arraycopy(scratch, 0, p, 0, p.length);
  }

  /** Returns β: a limited value, less that of the nominal state's copy under some loads. */
  double bias(int limit, double[] nominalLoads) {
    LimitRow mine = own.limits[limit];
    LimitRow theirs = nominal.limits()[limit];
    return Vec.dot(mine.row(), state)
        + mine.constant()
        - Vec.dot(theirs.row(), reference)
        - Vec.dot(theirs.perLoad(), nominalLoads)
        - theirs.constant();
  }
}
