package org.satmpc.target;

import java.util.stream.IntStream;
import org.satmpc.linalg.Columns;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Sparse;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Constraint;
import org.satmpc.plant.SteadyStates;

/** A steady state that can move, and from which states and inputs are measured. */
public final class SteadyState {
  /** A deviation is cut off here, which leaves room for the sums and products that follow. */
  private static final double LARGEST = 1e100;

  /** The columns of the map from (1, θ, loads) to the scaled (z, v). */
  private final double[][] columns;

  private final int[] every;
  private final double[] factors;
  private final Sparse constraintRows;
  private final Sparse constraintLoads;
  private final double[] constants;
  private final double[] next;
  private final double[] stateUnit;
  private final double[] inputUnit;
  private final double[] perStateUnit;
  private final double[] perInputUnit;
  private final Constraint[] constraints;

  private final double[] theta;
  private final double[] loads;
  private final double[] thetaChange;
  private final double[] point;
  private final double[] shift;
  private final double[] state;
  private final double[] input;
  private final double[] values;

  /**
   * Starts at the centre. Arrays that the accessors return are its own, and must not be changed.
   */
  public SteadyState(AugmentedModel model, SteadyStates steady) {
    int size = steady.basis().rows();
    columns =
        Mat.column(steady.centre()).beside(steady.basis()).beside(steady.perLoad()).t().toArray();
    every = IntStream.range(0, columns.length).toArray();
    factors = Vec.of(columns.length, i -> i == 0 ? 1 : 0);
    stateUnit = model.stateUnit();
    inputUnit = model.inputUnit();
    perStateUnit = Vec.reciprocal(stateUnit);
    perInputUnit = Vec.reciprocal(inputUnit);
    constraints = steady.constraints().toArray(Constraint[]::new);
    constraintRows =
        new Sparse(Mat.ofRows(steady.constraints().stream().map(Constraint::row).toList(), size));
    constraintLoads =
        new Sparse(
            Mat.ofRows(
                steady.constraints().stream().map(Constraint::perLoad).toList(), model.loads()));
    constants = steady.constraints().stream().mapToDouble(Constraint::constant).toArray();
    next = new double[size];
    theta = new double[model.inputs()];
    loads = new double[model.loads()];
    thetaChange = new double[theta.length];
    point = new double[size];
    shift = new double[size];
    state = new double[model.states()];
    input = new double[model.inputs()];
    values = new double[constraints.length];
    place();
  }

  /** Moves to a steady state, and tells whether it is another. */
  public boolean moveTo(double[] nextTheta, double[] nextLoads) {
    if (Vec.same(nextTheta, theta) && Vec.same(nextLoads, loads)) {
      return false;
    }
    for (int i = 0; i < theta.length; i++) {
      thetaChange[i] = nextTheta[i] - theta[i];
      theta[i] = nextTheta[i];
      factors[1 + i] = theta[i];
    }
    for (int i = 0; i < loads.length; i++) {
      loads[i] = nextLoads[i];
      factors[1 + theta.length + i] = loads[i];
    }
    place();
    return true;
  }

  private void place() {
    Columns.combine(columns, every, factors, every.length, 1, next);
    for (int i = 0; i < point.length; i++) {
      shift[i] = next[i] - point[i];
      point[i] = next[i];
    }
    for (int i = 0; i < state.length; i++) {
      state[i] = point[i] * stateUnit[i];
    }
    for (int i = 0; i < input.length; i++) {
      input[i] = point[state.length + i] * inputUnit[i];
    }
    Vec.copy(constants, values);
    constraintRows.multiplyAdd(point, values);
    constraintLoads.multiplyAdd(loads, values);
  }

  public double[] theta() {
    return theta;
  }

  /** Returns how the scaled (z, v) changed at the last move. */
  public double[] shift() {
    return shift;
  }

  /** Returns how θ changed there. */
  public double[] thetaChange() {
    return thetaChange;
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

  /** Converts one state in the user's units to a scaled deviation. */
  public double stateDeviation(int index, double given) {
    double value = (given - state[index]) * perStateUnit[index];
    return value > LARGEST ? LARGEST : value < -LARGEST ? -LARGEST : value;
  }

  /** Converts one input in the user's units to a scaled deviation. */
  public double inputDeviation(int index, double given) {
    return (given - input[index]) * perInputUnit[index];
  }

  /** Converts one input's scaled deviation to the user's units. */
  public double userInput(int index, double deviation) {
    return input[index] + inputUnit[index] * deviation;
  }

  /** Returns a deviation as a state in the user's units. */
  public double[] userState(double[] deviation) {
    return Vec.of(state.length, i -> state[i] + stateUnit[i] * deviation[i]);
  }

  /** Returns a deviation as an input in the user's units. */
  public double[] userInput(double[] deviation) {
    return Vec.of(input.length, i -> userInput(i, deviation[i]));
  }

  /** Cuts one input's scaled deviation to its hard limits. */
  public double limitInput(int index, double deviation) {
    return Vec.clamp(
        deviation,
        inputDeviation(index, constraints[index].min()),
        inputDeviation(index, constraints[index].max()));
  }

  /** Returns v in the user's units, within its limits and any given headroom. */
  public double[] admissibleInput() {
    return Vec.of(
        input.length, i -> Vec.clamp(input[i], constraints[i].lower(), constraints[i].upper()));
  }
}
