package org.satmpc.planner;

import java.util.Arrays;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Sparse;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.target.SteadyState;

/**
 * A quick proof that no plan exists: some limit is broken at some stage whatever the inputs do
 * within their ranges. It settles most anchorings that would fail, for the price of one simulation.
 */
final class Reachability {
  private static final double ROUNDING = 1e-7;

  private final RowLayout layout;
  private final Dynamics dynamics;
  private final Sparse rows;
  private final int hard;

  /** How far the inputs, from the middle of their ranges, can move each stage's rows. */
  private final double[][] spreads;

  Reachability(RowLayout layout, Dynamics dynamics, ScaledPlant plant) {
    this.layout = layout;
    this.dynamics = dynamics;
    hard = layout.constraints.hard();
    Mat limited = layout.constraints.stateRows();
    rows = new Sparse(limited);
    double[] half =
        Vec.of(
            plant.inputs(),
            i ->
                (layout.constraints.get(i).upper() - layout.constraints.get(i).lower())
                    / 2
                    / plant.inputUnit()[i]);
    // With an input that has no limit, nothing is out of reach.
    spreads = new double[Vec.isFinite(half) ? layout.stages : 0][];
    Mat response = plant.b();
    for (int stage = 0; stage < spreads.length; stage++) {
      spreads[stage] = limited.times(response).map(Math::abs).times(half);
      if (stage > 0) {
        Vec.addScaled(1, spreads[stage - 1], spreads[stage]);
      }
      response = plant.a().times(response);
    }
  }

  /** One controller's room for the test. */
  final class Probe {
    private final double[] state = new double[dynamics.states()];
    private final double[] next = new double[state.length];
    private final double[] middle = new double[dynamics.inputs()];
    private final double[] values = new double[layout.width - hard];

    /** Tests the state with which some parameters start against the bounds of a new tube. */
    boolean rulesOut(double[] parameters, SteadyState origin, RowBounds bounds) {
      System.arraycopy(parameters, 0, state, 0, state.length);
      for (int i = 0; i < middle.length; i++) {
        middle[i] =
            origin.inputDeviation(
                i, layout.constraints.get(i).lower() / 2 + layout.constraints.get(i).upper() / 2);
      }
      for (int stage = 0; stage < spreads.length; stage++) {
        dynamics.advance(state, middle, next);
        Vec.copy(next, state);
        Arrays.fill(values, 0);
        rows.multiplyAdd(state, values);
        for (int j = 0; j < values.length; j++) {
          if (bounds.isBeyond(
              stage * layout.width + hard + j,
              values[j],
              (1 + ROUNDING) * spreads[stage][j] + ROUNDING * (1 + Math.abs(values[j])))) {
            return true;
          }
        }
      }
      return false;
    }
  }
}
