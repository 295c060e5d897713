package org.satmpc.planner;

import java.util.Arrays;
import org.satmpc.activeset.Bounds;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Vec;
import org.satmpc.preview.InputLimits;

/**
 * Opens the bounds of a plan's first input to all that the actuator can give. The feedback Ke is
 * known there, so v₀ may use whatever part of the headroom that leaves. Under a rate limit the next
 * inputs cannot be back within the headroom at once, and their bounds close in gradually.
 */
final class FirstMove {
  /** The share of the planner's rate at which those bounds close in. */
  private static final double CLOSING = 0.5;

  private static final double ALL_BUT_ROUNDING = 0.999;

  private final RowLayout layout;
  private final Dynamics dynamics;
  private final double[] lower;
  private final double[] upper;

  /** For each input and rate, what the error takes off its first row. */
  private final double[][] perError;

  private final double[] feedback;

  /** For each input and rate, its hard limits and the tube's headroom, over its scale. */
  private final double[] min;

  private final double[] max;
  private final double[] room;

  /** The bounds of all rows before they were opened; empty without a rate limit. */
  private final double[] keptLower;

  private final double[] keptUpper;

  /** For each input, its scaled unit over its row's, and how many of its rows are open. */
  private final double[] unit;

  private final int[] opened;
  private final int errorStart;
  private final boolean onNominal;

  /** Refers to some bounds, which it changes in place, and to the columns of their F. */
  @SuppressWarnings("ReferenceEquality") // The columns are one of the form's own two arrays.
  FirstMove(Condensation form, double[][] columns, double[] lower, double[] upper) {
    layout = form.layout;
    dynamics = form.dynamics;
    this.lower = lower;
    this.upper = upper;
    TightenedConstraints constraints = layout.constraints;
    int hard = constraints.hard();
    errorStart = dynamics.regulator().size();
    onNominal = columns == form.onNominal;
    perError = new double[hard][];
    Arrays.setAll(perError, j -> Vec.of(dynamics.states(), i -> -columns[errorStart + i][j]));
    feedback = new double[hard];
    min = Vec.of(hard, j -> Bounds.finite(constraints.get(j).min() / constraints.get(j).scale()));
    max = Vec.of(hard, j -> Bounds.finite(constraints.get(j).max() / constraints.get(j).scale()));
    room = Vec.of(hard, constraints::headroom);
    keptLower = new double[dynamics.rates().length > 0 ? lower.length : 0];
    keptUpper = keptLower.clone();
    unit = Vec.of(dynamics.inputs(), j -> constraints.get(j).row()[dynamics.states() + j]);
    opened = new int[dynamics.inputs()];
  }

  /** Notes that all bounds have been written afresh. */
  void rebase(InputLimits limits) {
    for (int i = 0; limits.haveMoved() && i < opened.length; i++) {
      min[i] = Bounds.finite(limits.min(i, 0) / layout.constraints.get(i).scale());
      max[i] = Bounds.finite(limits.max(i, 0) / layout.constraints.get(i).scale());
    }
    System.arraycopy(lower, 0, keptLower, 0, keptLower.length);
    System.arraycopy(upper, 0, keptUpper, 0, keptUpper.length);
    Arrays.fill(opened, 0);
  }

  /** Opens the bounds for the parameters p, or for values that stand in for them. */
  void open(double[] p, Parameters parameters) {
    double[] origin = parameters.origin.values();
    for (int j = 0; j < feedback.length; j++) {
      double sum = 0;
      for (int i = 0; i < perError[j].length; i++) {
        sum += perError[j][i] * p[errorStart + i];
      }
      feedback[j] = sum;
      // min(lo + m, lo − Ke) ≤ v₀ ≤ max(hi − m, hi − Ke), and the same for the rate
      lower[j] = min[j] - origin[j] + (-sum < room[j] ? -sum : room[j]);
      upper[j] = max[j] - origin[j] - (sum < room[j] ? sum : room[j]);
    }
    for (Dynamics.Rate rate : dynamics.rates()) {
      double last = p[rate.place()] - (onNominal ? p[errorStart + rate.place()] : 0);
      closeIn(rate.input(), rate.row(), last * rate.factor() * unit[rate.input()], parameters);
    }
  }

  private void closeIn(int input, int rate, double last, Parameters parameters) {
    double ratio = layout.constraints.get(rate).scale() / layout.constraints.get(input).scale();
    // From beyond the limits, they win over the rate.
    lower[rate] = Math.min(lower[rate], (upper[input] - last) / ratio);
    upper[rate] = Math.max(upper[rate], (lower[input] - last) / ratio);
    double least = Math.max(lower[input], last + ratio * lower[rate]);
    double most = Math.min(upper[input], last + ratio * upper[rate]);
    // A given headroom is left only as far as the rate forces it.
    boolean given = layout.constraints.get(input).upperMargin(0) > 0;
    double low = given ? most : least;
    double high = given ? least : most;
    double slope = CLOSING * ratio * keptUpper[rate];
    int[] rows = layout.inputRows[input];
    InputLimits limits = parameters.forecasts.inputLimits();
    if (limits.haveMoved()) {
      double scale = layout.constraints.get(input).scale();
      double origin = parameters.origin.values()[input];
      for (int k = 1; k < rows.length; k++) {
        // A limit that lies ahead holds, unless even the planner's whole rate cannot meet it.
        int row = rows[k];
        int time = layout.time[row];
        double reach = ALL_BUT_ROUNDING * ratio * keptUpper[rate] * time;
        lower[row] =
            Math.min(
                most + reach,
                Math.max(
                    limits.min(input, time) / scale - origin,
                    Math.min(keptLower[row], low + slope * time)));
        upper[row] =
            Math.max(
                least - reach,
                Math.min(
                    limits.max(input, time) / scale - origin,
                    Math.max(keptUpper[row], high - slope * time)));
      }
      return;
    }
    int before = opened[input];
    opened[input] = 0;
    for (int k = 1; k < rows.length && k <= Math.max(before, opened[input]) + 1; k++) {
      int row = rows[k];
      lower[row] = Math.min(keptLower[row], low + slope * layout.time[row]);
      upper[row] = Math.max(keptUpper[row], high - slope * layout.time[row]);
      opened[input] =
          lower[row] < keptLower[row] || upper[row] > keptUpper[row] ? k : opened[input];
    }
  }

  /** Returns v₀ + Ke in the input's scaled unit, given the value of its first row. */
  double command(int input, double row) {
    return (row + feedback[input]) / unit[input];
  }
}
