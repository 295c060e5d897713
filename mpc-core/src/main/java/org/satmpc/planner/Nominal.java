package org.satmpc.planner;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Vec;
import org.satmpc.target.SteadyState;

/**
 * The nominal state z and input v, and the error e = x̂ − z, as scaled deviations from an origin.
 *
 * <p>The tube holds as long as the actuator's shortfall φ = v + Ke − u lies within its allowance:
 * between 0 and the part of the feedback that exceeds the headroom. So v is not taken from the
 * plan. It is defined from the input that was applied, with φ cut to the allowance, and z absorbs
 * the rest.
 */
public final class Nominal {
  /** Further than this from the origin, rounding would swamp the limits. */
  private static final double FURTHEST = 1e9;

  private final Dynamics dynamics;
  private final TightenedConstraints constraints;
  private final SteadyState origin;
  private final double[] estimate;
  private final double[] error;
  private final double[] z;
  private final double[] v;
  private final double[] next;

  /** For each input, Ke and φ at the last step. */
  private final double[] feedback;

  private final double[] shortfall;

  /** For each input, its entry among the rates; −1 if it has none. */
  private final int[] rateOf;

  public Nominal(Dynamics dynamics, TightenedConstraints constraints, SteadyState origin) {
    this.dynamics = dynamics;
    this.constraints = constraints;
    this.origin = origin;
    estimate = new double[dynamics.states()];
    error = estimate.clone();
    z = estimate.clone();
    next = estimate.clone();
    v = new double[dynamics.inputs()];
    feedback = v.clone();
    shortfall = v.clone();
    rateOf = new int[v.length];
    Arrays.fill(rateOf, -1);
    IntStream.range(0, dynamics.rates().length)
        .forEach(k -> rateOf[dynamics.rates()[k].input()] = k);
  }

  /** Puts z and v at the origin. */
  public void rest() {
    Arrays.fill(error, 0);
    Arrays.fill(z, 0);
    Arrays.fill(v, 0);
    Arrays.fill(next, 0);
  }

  /** Keeps the same next state after the origin has moved. */
  public void rebase() {
    double[] shift = origin.shift();
    for (int i = 0; i < next.length; i++) {
      next[i] -= shift[i];
    }
  }

  /** Begins a step with an estimate in the user's units, and tells whether that is in range. */
  public boolean observe(double[] state) {
    double squares = 0;
    for (int i = 0; i < z.length; i++) {
      z[i] = next[i];
      estimate[i] = origin.stateDeviation(i, state[i]);
      // e = x̂ − z
      error[i] = estimate[i] - z[i];
      squares += estimate[i] * estimate[i];
    }
    return squares < FURTHEST * FURTHEST;
  }

  /** Begins a step that has no estimate, and so no feedback. */
  public void coast() {
    Vec.copy(next, z);
    Arrays.fill(error, 0);
  }

  /** Goes on from the last step of another controller on the same tube, under the same loads. */
  public void takeOver(Nominal other) {
    for (int i = 0; i < z.length; i++) {
      double shift = origin.stateDeviation(i, other.origin.state()[i]);
      estimate[i] = other.estimate[i] + shift;
      z[i] = other.z[i] + shift;
      next[i] = other.next[i] + shift;
    }
    for (int i = 0; i < v.length; i++) {
      v[i] = other.v[i] + origin.inputDeviation(i, other.origin.input()[i]);
    }
    Vec.copy(other.error, error);
    Vec.copy(other.feedback, feedback);
    Vec.copy(other.shortfall, shortfall);
  }

  /** Sets z = x̂. */
  public void anchor() {
    Vec.copy(estimate, z);
    Arrays.fill(error, 0);
  }

  /**
   * Ends a step.
   *
   * @param command the planned v + Ke
   * @param applied what the actuator made of it, in the user's units
   */
  public void advance(double[] command, double[] applied) {
    for (int i = 0; i < v.length; i++) {
      feedback[i] = Vec.dot(dynamics.errorGain()[i], error);
      double wanting = command[i] - origin.inputDeviation(i, applied[i]);
      double ofRange = allowed(wanting, feedback[i], constraints.room(i));
      double ofRate = 0;
      if (rateOf[i] >= 0) {
        // The rate's guard is Ke less the feedback that was last applied.
        Dynamics.Rate rate = dynamics.rates()[rateOf[i]];
        double guard = feedback[i] - rate.factor() * error[rate.place()];
        ofRate = allowed(wanting, guard, constraints.room(rate.row()));
      }
      // One guard is charged, never both.
      shortfall[i] = Math.abs(ofRate) > Math.abs(ofRange) ? ofRate : ofRange;
    }
    absorb(applied);
  }

  /** Cuts a shortfall to the allowance of a guard. */
  private static double allowed(double shortfall, double guard, double room) {
    if (guard > room && shortfall > 0) {
      return Math.min(shortfall, guard - room);
    }
    return guard < -room && shortfall < 0 ? Math.max(shortfall, guard + room) : 0;
  }

  /** Takes v and the next z from the input of the last step, in the user's units. */
  public void absorb(double[] applied) {
    for (int i = 0; i < v.length; i++) {
      // v = u − Ke + φ
      v[i] = origin.inputDeviation(i, applied[i]) - feedback[i] + shortfall[i];
    }
    dynamics.advance(z, v, next);
  }

  /** Returns x̂. Like the four arrays that follow, it is this object's own. */
  public double[] estimate() {
    return estimate;
  }

  public double[] error() {
    return error;
  }

  public double[] state() {
    return z;
  }

  public double[] input() {
    return v;
  }

  public double[] nextState() {
    return next;
  }
}
