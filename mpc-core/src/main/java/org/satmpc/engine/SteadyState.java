package org.satmpc.engine;

import java.util.Arrays;
import org.satmpc.linalg.Vec;

/** An admissible steady state from which states and inputs are measured. */
final class SteadyState {
  private final Model model;
  private final double[][] basis;

  final double[] theta;

  /** (z, v), scaled but not a deviation. */
  final double[] point;

  /** How the point changed at the last move. */
  final double[] shift;

  /** The same steady state in the user's units. */
  final double[] state;

  final double[] input;

  SteadyState(Model model) {
    this.model = model;
    basis = model.steady.basis.toArray();
    theta = new double[model.m];
    point = new double[model.n + model.m];
    shift = new double[point.length];
    state = new double[model.n];
    input = new double[model.m];
    place();
  }

  /** Moves to a steady state, and tells whether it is another. */
  boolean moveTo(double[] next) {
    if (Arrays.equals(next, theta)) {
      return false;
    }
    Vec.copy(next, theta);
    place();
    return true;
  }

  private void place() {
    for (int i = 0; i < point.length; i++) {
      double next = model.steady.centre[i] + Vec.dot(basis[i], theta);
      shift[i] = next - point[i];
      point[i] = next;
    }
    for (int i = 0; i < state.length; i++) {
      state[i] = point[i] * model.plant.stateUnit()[i];
    }
    for (int i = 0; i < input.length; i++) {
      TightenedConstraints.Output range = model.corridor.output(i);
      input[i] =
          Vec.clamp(point[model.n + i] * model.plant.inputUnit()[i], range.lower(), range.upper());
    }
  }

  /** Writes a state in the user's units as a deviation. */
  void deviation(double[] measured, double[] out) {
    double[] unit = model.plant.stateUnit();
    for (int i = 0; i < unit.length; i++) {
      double value = (measured[i] - state[i]) / unit[i];
      // Room is left for the sums and products that follow.
      out[i] = value > 1e100 ? 1e100 : value < -1e100 ? -1e100 : value;
    }
  }

  /** Writes a deviation as a saturated input in the user's units, and makes the deviation match. */
  void saturate(double[] deviation, double[] out) {
    double[] unit = model.plant.inputUnit();
    for (int i = 0; i < unit.length; i++) {
      TightenedConstraints.Output range = model.corridor.output(i);
      double value = Double.isNaN(deviation[i]) ? input[i] : input[i] + unit[i] * deviation[i];
      out[i] = Vec.clamp(value, range.min(), range.max());
      deviation[i] = (out[i] - input[i]) / unit[i];
    }
  }

  /** Returns a deviation as a state in the user's units. */
  double[] userState(double[] deviation) {
    return Vec.of(model.n, i -> state[i] + model.plant.stateUnit()[i] * deviation[i]);
  }

  /** Returns a deviation as an input in the user's units, within the headroom or the full range. */
  double[] userInput(double[] deviation, boolean keepsHeadroom) {
    return Vec.of(
        model.m,
        i -> {
          TightenedConstraints.Output range = model.corridor.output(i);
          double value = input[i] + model.plant.inputUnit()[i] * deviation[i];
          return keepsHeadroom
              ? Vec.clamp(value, range.lower(), range.upper())
              : Vec.clamp(value, range.min(), range.max());
        });
  }
}
