package org.satmpc.actuator;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.SharedLimit;
import org.satmpc.plant.InputUnits;

/** Brings inputs within the limits that they share, by the least change. It allocates nothing. */
final class SharedSupply {
  /** A changed input keeps this share of a row's reach clear, against the solver's tolerance. */
  private static final double CLEAR = 1e-8;

  /** It keeps this share of the row's terms clear too, which may be large and cancel. */
  private static final double ROUNDING = 1e-13;

  /** An input this many units from a bound of its own is put on it. */
  private static final double SNAP = 2e-9;

  /** Further from 0 than this many units, a command has no digits left for a limit. */
  private static final double FURTHEST = 1e9;

  private final int inputs;
  private final double[][] rows;
  private final double[] min;
  private final double[] max;
  private final double[] unit;
  private final double[] reach;
  private final ActiveSetSolver solver;
  private final double[] lower;
  private final double[] upper;
  private final double[] multipliers;
  private final double[] change;

  SharedSupply(Limits limits) {
    List<SharedLimit> shared = limits.sharedInputs();
    inputs = limits.inputMin().length;
    rows = shared.stream().map(SharedLimit::row).toArray(double[][]::new);
    min = shared.stream().mapToDouble(SharedLimit::min).toArray();
    max = shared.stream().mapToDouble(SharedLimit::max).toArray();
    unit = Vec.of(inputs, i -> unitOf(i, limits.inputMax()[i] - limits.inputMin()[i]));
    Mat scaled = Mat.ofRows(List.of(rows), inputs).scaleCols(unit);
    reach = Vec.of(rows.length, r -> Arrays.stream(scaled.row(r)).map(Math::abs).sum());
    solver =
        new ActiveSetSolver(
            Rows.cached(
                Mat.identity(inputs).above(scaled.scaleRows(Vec.reciprocal(reach))).toArray(),
                inputs));
    lower = new double[inputs + rows.length];
    upper = lower.clone();
    multipliers = lower.clone();
    change = new double[inputs];
  }

  /** An input's unit is its range or, if that is less, what takes it across a shared limit. */
  private double unitOf(int input, double range) {
    double across =
        IntStream.range(0, rows.length)
            .mapToDouble(
                r ->
                    DoubleStream.of(min[r], max[r])
                            .map(Math::abs)
                            .filter(side -> side < InputUnits.STAND_IN * InputUnits.STAND_IN)
                            .max()
                            .orElse(0)
                        / Math.abs(rows[r][input]))
            .filter(size -> size > 0)
            .min()
            .orElse(Double.POSITIVE_INFINITY);
    double size = Math.min(range, across);
    return size < InputUnits.STAND_IN * InputUnits.STAND_IN ? size : 1;
  }

  /** Tells whether each limit, taken by itself, can be kept within a box. */
  boolean isReachable(double[] low, double[] high) {
    for (int r = 0; r < rows.length; r++) {
      if (extreme(r, low, high) > max[r] || extreme(r, high, low) < min[r]) {
        return false;
      }
    }
    return true;
  }

  /** Returns a row's value with one corner for its positive factors, and another for the rest. */
  private double extreme(int row, double[] ofPositive, double[] ofNegative) {
    double sum = 0;
    for (int i = 0; i < inputs; i++) {
      sum += rows[row][i] == 0 ? 0 : rows[row][i] * (rows[row][i] > 0 ? ofPositive : ofNegative)[i];
    }
    return sum;
  }

  /** Moves an input within a box that it is in, and tells whether it then keeps every limit. */
  boolean project(double[] input, double[] low, double[] high) {
    // A first projection from far away is only rough.
    for (int pass = 0; pass < 3 && !isReachable(input, input); pass++) {
      if (!isReachable(low, high) || !solve(input, low, high, rows.length)) {
        return false;
      }
    }
    return isReachable(input, input);
  }

  /** Brings an input as near to the limits as a box lets it. Those that come last yield first. */
  void approach(double[] input, double[] low, double[] high) {
    int kept = rows.length;
    while (kept > 0 && !solve(input, low, high, kept)) {
      kept--;
    }
  }

  private boolean solve(double[] input, double[] low, double[] high, int kept) {
    for (int i = 0; i < inputs; i++) {
      input[i] =
          Vec.clamp(Vec.clamp(input[i], -FURTHEST * unit[i], FURTHEST * unit[i]), low[i], high[i]);
      lower[i] = (low[i] - input[i]) / unit[i];
      upper[i] = (high[i] - input[i]) / unit[i];
    }
    for (int r = 0; r < rows.length; r++) {
      double value = extreme(r, input, input);
      double terms = 0;
      for (int i = 0; i < inputs; i++) {
        terms += Math.abs(rows[r][i] * input[i]);
      }
      double clear = Math.min(CLEAR * reach[r] + ROUNDING * terms, (max[r] - min[r]) / 2);
      lower[inputs + r] =
          r < kept
              ? (Math.min(min[r] + clear, extreme(r, high, low)) - value) / reach[r]
              : Double.NEGATIVE_INFINITY;
      upper[inputs + r] =
          r < kept
              ? (Math.max(max[r] - clear, extreme(r, low, high)) - value) / reach[r]
              : Double.POSITIVE_INFINITY;
    }
    Arrays.fill(multipliers, 0);
    solver.reset();
    if (solver.solve(lower, upper, change, multipliers, () -> true)
        != ActiveSetSolver.Result.SOLVED) {
      return false;
    }
    for (int i = 0; i < inputs; i++) {
      input[i] =
          change[i] < lower[i] + SNAP
              ? low[i]
              : change[i] > upper[i] - SNAP
                  ? high[i]
                  : Vec.clamp(input[i] + unit[i] * change[i], low[i], high[i]);
    }
    return true;
  }
}
