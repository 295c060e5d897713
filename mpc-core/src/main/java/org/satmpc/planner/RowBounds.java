package org.satmpc.planner;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.satmpc.activeset.Bounds;
import org.satmpc.linalg.Columns;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Constraint;
import org.satmpc.preview.Forecasts;
import org.satmpc.preview.InputLimits;
import org.satmpc.preview.MovingLimits;
import org.satmpc.preview.ZoneSides;
import org.satmpc.target.TargetTrajectory;

/** One solver's bounds: the limits as seen from the origin, less the free response Fp. */
final class RowBounds {
  /** A chosen headroom takes at most this share of what lies between a target and the limit. */
  private static final double SHARE_BEYOND_TARGET = 0.8;

  private final Condensation form;
  private final RowLayout layout;
  private final boolean keepsChosenHeadroom;
  private final double[][] columns;
  private final FirstMove firstMove;
  private final double[] lower;
  private final double[] upper;
  private final double[] response;
  private final Bounds bounds;
  private final int[] fixedRows;
  private final int[] picked;
  private final double[] factors;

  /** The layout's bounds, as limits have moved them. */
  private final double[] limitLower;

  private final double[] limitUpper;

  /** What each constraint's sides lose to the origin and to a chosen headroom. */
  private final double[] fromLower;

  private final double[] fromUpper;
  private @Nullable Feedforward feedforward;
  private @Nullable LinearTerms linear;
  private long revision = -1;

  /**
   * Creates bounds that keep a chosen headroom, or let it yield. A plan with no headroom at all
   * limits the input itself. Any other limits v, and leaves the rest to the feedback.
   */
  RowBounds(Condensation form, boolean keepsChosenHeadroom) {
    this.form = form;
    this.keepsChosenHeadroom = keepsChosenHeadroom;
    layout = form.layout;
    columns =
        keepsChosenHeadroom || layout.constraints.hasGivenHeadroom() ? form.onNominal : form.onMean;
    lower = new double[layout.rows];
    upper = new double[layout.rows];
    response = new double[layout.rows];
    firstMove = new FirstMove(form, columns, lower, upper);
    bounds =
        new Bounds(lower, upper, response, layout.lowerWidening, layout.upperWidening, form.fixed);
    fixedRows =
        IntStream.range(0, layout.rows)
            .filter(row -> form.fixed[row] && !layout.isZone(row))
            .toArray();
    picked = IntStream.range(0, columns.length).toArray();
    factors = new double[picked.length];
    limitLower = Arrays.stream(layout.lower).map(Bounds::finite).toArray();
    limitUpper = Arrays.stream(layout.upper).map(Bounds::finite).toArray();
    fromLower = new double[layout.width];
    fromUpper = new double[layout.width];
  }

  /** Builds what it takes to follow a trajectory. */
  void prepareForPreview() {
    feedforward = new Feedforward(form);
  }

  /** Builds what it takes to heed a linear cost, unless it has. */
  void prepareForLinearTerms() {
    linear = linear == null ? new LinearTerms(form) : linear;
  }

  boolean hasLinearTerms() {
    return linear != null;
  }

  /** Returns how far a linear cost would move an input, in its unit. */
  double pull() {
    return linear == null ? 0 : linear.pull();
  }

  /**
   * Returns what the last parameters' trajectory and linear cost add to each stage's law, if any.
   */
  double @Nullable [][] terms(Parameters parameters) {
    return parameters.trajectory != null && feedforward != null
        ? feedforward.terms
        : linear == null ? null : linear.terms;
  }

  /** Sets the bounds for a step, from p or from values that stand in for it. */
  void update(Parameters parameters, double[] p) {
    if (revision != parameters.revision) {
      revision = parameters.revision;
      revise(parameters);
    }
    if (p.length <= Columns.AT_ONCE) {
      Columns.combine(columns, picked, p, p.length, 1, response);
    } else {
      Columns.combine(columns, picked, factors, pick(p), 1, response);
    }
    if (parameters.trajectory != null && feedforward != null) {
      Vec.addScaled(1, feedforward.rows, response);
    }
    if (linear != null) {
      Vec.addScaled(1, linear.rows, response);
    }
    firstMove.open(p, parameters);
  }

  private void revise(Parameters parameters) {
    moveLimits(parameters.forecasts.limits());
    measureFrom(parameters);
    if (linear != null) {
      linear.update(parameters.forecasts.prices(), parameters.running);
    }
    if (parameters.trajectory != null && feedforward != null) {
      feedforward.update(parameters.trajectory);
      for (int stage = 0; linear != null && stage < linear.terms.length; stage++) {
        Vec.addScaled(1, linear.terms[stage], feedforward.terms[stage]);
      }
    }
  }

  private void moveLimits(MovingLimits limits) {
    for (int row = 0; limits.haveMoved() && row < layout.rows; row++) {
      if (row == 0 || layout.time[row] != layout.time[row - 1]) {
        limits.shifts(layout.time[row], true, fromLower, fromUpper);
      }
      if (layout.isStateLimit(row)) {
        limitLower[row] = Bounds.finite(layout.lower[row] + fromLower[layout.constraint[row]]);
        limitUpper[row] = Bounds.finite(layout.upper[row] + fromUpper[layout.constraint[row]]);
      }
    }
  }

  private void measureFrom(Parameters parameters) {
    double[] origin = parameters.origin.values();
    TargetTrajectory ahead = parameters.trajectory;
    Vec.copy(origin, fromLower);
    Vec.copy(origin, fromUpper);
    for (int j = 0; keepsChosenHeadroom && j < layout.constraints.hard(); j++) {
      fromLower[j] -= headroom(j, (ahead == null ? origin[j] : ahead.least(j)) - limitLower[j]);
      fromUpper[j] += headroom(j, limitUpper[j] - (ahead == null ? origin[j] : ahead.most(j)));
    }
    for (int row = 0; row < lower.length; row++) {
      lower[row] = limitLower[row] - fromLower[layout.constraint[row]];
      upper[row] = limitUpper[row] - fromUpper[layout.constraint[row]];
    }
    if (parameters.forecasts.inputLimits().haveMoved() || parameters.forecasts.isPriced()) {
      placeInputs(parameters.forecasts, origin);
    }
    if (layout.constraints.firstZone() < layout.width) {
      placeZones(parameters.forecasts.zones(), origin);
    }
    firstMove.rebase(parameters.forecasts.inputLimits());
  }

  /** Follows limits that move. A chosen headroom yields on the side to which a price pushes. */
  private void placeInputs(Forecasts forecasts, double[] origin) {
    InputLimits limits = forecasts.inputLimits();
    for (int i = 0; i < layout.inputRows.length; i++) {
      Constraint input = layout.constraints.get(i);
      for (int row : layout.inputRows[i]) {
        int time = layout.time[row];
        double price = forecasts.prices().at(time)[i];
        double below =
            keepsChosenHeadroom && price <= 0
                ? headroom(i, origin[i] - limits.min(i, time) / input.scale())
                : 0;
        double above =
            keepsChosenHeadroom && price >= 0
                ? headroom(i, limits.max(i, time) / input.scale() - origin[i])
                : 0;
        lower[row] =
            Bounds.finite(
                    limits.kept(i, time, false, input.upperMargin(0) + below * input.scale())
                        / input.scale())
                - origin[i];
        upper[row] =
            Bounds.finite(
                    limits.kept(i, time, true, input.upperMargin(0) + above * input.scale())
                        / input.scale())
                - origin[i];
      }
    }
  }

  /** A zone takes in the target, which has already given it up as far as it had to. */
  private void placeZones(ZoneSides zones, double[] origin) {
    for (int row = 0; row < lower.length; row++) {
      if (layout.isZone(row)) {
        int index = layout.constraint[row];
        int zone = index - layout.constraints.firstZone();
        double scale = layout.constraints.get(index).scale();
        lower[row] = Math.min(0, Bounds.finite(zones.side(zone, false) / scale) - origin[index]);
        upper[row] = Math.max(0, Bounds.finite(zones.side(zone, true) / scale) - origin[index]);
      }
    }
  }

  private double headroom(int constraint, double beyondTarget) {
    return Vec.clamp(
        SHARE_BEYOND_TARGET * beyondTarget, 0, layout.constraints.chosenHeadroom(constraint));
  }

  /**
   * Lists the parameters that matter, and counts them. At an anchoring the error is zero, and a
   * delay line at rest is zero but for rounding.
   */
  private int pick(double[] p) {
    int count = 0;
    for (int i = 0; i < p.length; i++) {
      picked[count] = i;
      factors[count] = p[i];
      count += Math.abs(p[i]) <= form.negligible[i] ? 0 : 1;
    }
    return count;
  }

  /** Returns a row of Fp. */
  double response(int row) {
    return response[row];
  }

  /** Returns an input's v₀ + Ke, given its first row of Gy. */
  double command(int input, double value) {
    return firstMove.command(input, response[input] + value);
  }

  /** Tells whether the LQR's plan breaks a row's ultimate margins. */
  boolean refuses(int row) {
    return !(response[row] >= lower[row] && response[row] <= upper[row]);
  }

  /** Tells whether the LQR's plan keeps even the ultimate margins, so that y = 0 is optimal. */
  boolean admitLqr() {
    for (int row = 0; row < response.length; row++) {
      if (refuses(row)) {
        return false;
      }
    }
    return true;
  }

  /** Returns the bounds on Gy under the margins of an age, with none on rows that are fixed. */
  Bounds at(long age) {
    return at(age, true);
  }

  private Bounds at(long age, boolean releasesFixedRows) {
    int ages = layout.lowerWidening.length;
    int from = (int) Math.min(ages, Math.min(age, Integer.MAX_VALUE) * layout.width);
    bounds.widen(from, Math.min(ages - from, layout.tailStart), releasesFixedRows);
    return bounds;
  }

  /** Tells whether the rows that no input can reach keep the margins of an age. */
  boolean keepFixedRows(long age) {
    for (int row : fixedRows) {
      if (refuses(row) && !(at(age, false).lower(row) <= 0 && bounds.upper(row) >= 0)) {
        return false;
      }
    }
    return true;
  }
}
