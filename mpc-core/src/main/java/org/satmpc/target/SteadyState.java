package org.satmpc.target;

import java.util.Arrays;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Constraint;
import org.satmpc.plant.SteadyStates;

/** A steady state that can move, and from which states and inputs are measured. */
public final class SteadyState {
  /** A deviation is cut off here, which leaves room for the sums and products that follow. */
  private static final double LARGEST = 1e100;

  private final SteadyStates steady;
  private final double[][] basis;
  private final double[] stateUnit;
  private final double[] inputUnit;
  private final Constraint[] constraints;
  private final double[][] perLoad;
  private final double[] theta;
  private final double[] loads;
  private final double[] thetaShift;
  private final double[] point;
  private final double[] shift;
  private final double[] state;
  private final double[] input;
  private final double[] values;

  /**
   * Starts at the centre. Arrays that the accessors return are its own, and must not be changed.
   */
  public SteadyState(AugmentedModel model, SteadyStates steady) {
    this.steady = steady;
    basis = steady.basis().toArray();
    stateUnit = model.stateUnit();
    inputUnit = model.inputUnit();
    constraints = steady.constraints().toArray(Constraint[]::new);
    perLoad = steady.perLoad().toArray();
    theta = new double[model.inputs()];
    loads = new double[model.loads()];
    thetaShift = new double[basis.length];
    point = new double[basis.length];
    shift = new double[basis.length];
    state = new double[model.states()];
    input = new double[model.inputs()];
    values = new double[constraints.length];
    place();
  }

  /** Moves to a steady state, and tells whether it is another. */
  public boolean moveTo(double[] next, double[] nextLoads) {
    if (Arrays.equals(next, theta) && Arrays.equals(nextLoads, loads)) {
      return false;
    }
    for (int i = 0; i < basis.length; i++) {
      thetaShift[i] = Vec.dot(basis[i], next) - Vec.dot(basis[i], theta);
    }
    Vec.copy(next, theta);
    Vec.copy(nextLoads, loads);
    place();
    return true;
  }

  private void place() {
    for (int i = 0; i < point.length; i++) {
      // (z, v) = centre + basis·θ + perLoad·loads
      double next = steady.centre()[i] + Vec.dot(basis[i], theta) + Vec.dot(perLoad[i], loads);
      shift[i] = next - point[i];
      point[i] = next;
    }
    for (int i = 0; i < state.length; i++) {
      state[i] = point[i] * stateUnit[i];
    }
    for (int i = 0; i < input.length; i++) {
      input[i] = point[state.length + i] * inputUnit[i];
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = constraints[i].value(point, loads);
    }
  }

  public double[] theta() {
    return theta;
  }

  /** Returns how the scaled (z, v) changed at the last move. */
  public double[] shift() {
    return shift;
  }

  /** Returns the part of that change that θ made. */
  public double[] thetaShift() {
    return thetaShift;
  }

  public double[] loads() {
    return loads;
  }

  /** Returns z in the user's units. */
  public double[] state() {
    return state;
  }

  /** Returns v in the user's units. */
  public double[] input() {
    return input;
  }

  /** Returns each constraint's value here, over its scale. */
  public double[] values() {
    return values;
  }

  /** Writes a state in the user's units as a scaled deviation. */
  public void stateDeviation(double[] given, double[] out) {
    for (int i = 0; i < state.length; i++) {
      double value = (given[i] - state[i]) / stateUnit[i];
      out[i] = value > LARGEST ? LARGEST : value < -LARGEST ? -LARGEST : value;
    }
  }

  /** Converts one input in the user's units to a scaled deviation. */
  public double inputDeviation(int index, double given) {
    return (given - input[index]) / inputUnit[index];
  }

  /** Converts one input's scaled deviation to the user's units. */
  public double userInput(int index, double deviation) {
    return input[index] + inputUnit[index] * deviation;
  }

  /** Returns a deviation as a state in the user's units. */
  public double[] userState(double[] deviation) {
    return Vec.of(state.length, i -> state[i] + stateUnit[i] * deviation[i]);
  }

  /** Returns a deviation as an input in the user's units, within the headroom or the full range. */
  public double[] userInput(double[] deviation, boolean keepsHeadroom) {
    return Vec.of(
        input.length,
        i ->
            keepsHeadroom
                ? Vec.clamp(
                    userInput(i, deviation[i]), constraints[i].lower(), constraints[i].upper())
                : Vec.clamp(
                    userInput(i, deviation[i]), constraints[i].min(), constraints[i].max()));
  }

  public double inputUnit(int index) {
    return inputUnit[index];
  }
}
