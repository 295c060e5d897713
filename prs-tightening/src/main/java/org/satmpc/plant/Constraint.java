package org.satmpc.plant;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.StateLimit;

/**
 * The limits on one input or one row of the state, with the margins that a plan keeps from them. An
 * input's margins are its headroom. All but the row is in the user's units.
 *
 * @param row maps a scaled (z, v) to the limited value, over the scale
 * @param lowerMargins by the tube's age; the last is the ultimate one
 * @param scale the size in which QP rows and their tolerances are measured
 */
public record Constraint(
    String name,
    boolean isInput,
    double[] row,
    double min,
    double max,
    double[] lowerMargins,
    double[] upperMargins,
    double scale) {
  /** The scale is this many margins, which no other limit has a say in. */
  private static final double MARGINS_PER_SCALE = 10;

  /** Under a tiny margin it is this share of a scaled unit, so that rounding stays far below it. */
  private static final double LEAST_SCALE = 1e-3;

  /** Steady states keep this share of the margin clear, and at least a small share of the scale. */
  private static final double INSIDE_MARGIN = 0.01;

  private static final double INSIDE_SCALE = 1e-4;

  /** Lists a problem's constraints, inputs first, given each side's margins by age. */
  public static List<Constraint> listOf(
      AugmentedModel model,
      Limits limits,
      double[] headroom,
      List<StateLimit> stateLimits,
      BiFunction<StateLimit, Boolean, double[]> margins) {
    int n = model.states();
    int size = n + model.inputs();
    List<Constraint> all = new ArrayList<>();
    for (int i = 0; i < headroom.length; i++) {
      double[] row = new double[size];
      row[n + i] = model.inputUnit()[i];
      double[] room = {headroom[i]};
      all.add(
          new Constraint(
                  model.inputNames().get(i),
                  true,
                  row,
                  limits.inputMin()[i],
                  limits.inputMax()[i],
                  room,
                  room,
                  1)
              .scaled());
    }
    for (StateLimit limit : stateLimits) {
      double[] given = limit.row();
      double[] row = Vec.of(size, j -> j < n ? given[j] * model.stateUnit()[j] : 0);
      all.add(
          new Constraint(
                  limit.name(),
                  false,
                  row,
                  limit.min(),
                  limit.max(),
                  margins.apply(limit, false),
                  margins.apply(limit, true),
                  1)
              .scaled());
    }
    return List.copyOf(all);
  }

  private Constraint scaled() {
    double unit = Math.min(Vec.norm(row), (max - min) / 2);
    double margin = Math.max(lowerMargin(Long.MAX_VALUE), upperMargin(Long.MAX_VALUE));
    double wanted =
        margin > 0 && Double.isFinite(margin)
            ? Math.max(MARGINS_PER_SCALE * margin, LEAST_SCALE * unit)
            : unit;
    double size =
        upper() > lower() ? Math.min(wanted, MARGINS_PER_SCALE * (upper() - lower())) : unit;
    return new Constraint(
        name,
        isInput,
        Vec.of(row.length, j -> row[j] / size),
        min,
        max,
        lowerMargins,
        upperMargins,
        size);
  }

  /** Returns the same limits with no margins. */
  public Constraint bare() {
    return new Constraint(name, isInput, row, min, max, new double[1], new double[1], scale);
  }

  public double lowerMargin(long age) {
    return lowerMargins[(int) Math.min(age, lowerMargins.length - 1)];
  }

  public double upperMargin(long age) {
    return upperMargins[(int) Math.min(age, upperMargins.length - 1)];
  }

  /** Returns the lower limit under the ultimate margin. */
  public double lower() {
    return min + lowerMargin(Long.MAX_VALUE);
  }

  public double upper() {
    return max - upperMargin(Long.MAX_VALUE);
  }

  /** Returns the lower limit for a steady state, strictly inside. */
  public double steadyLower() {
    return lower() + inside(lowerMargin(Long.MAX_VALUE));
  }

  public double steadyUpper() {
    return upper() - inside(upperMargin(Long.MAX_VALUE));
  }

  private double inside(double margin) {
    return Math.max(
        INSIDE_SCALE * scale, Math.min(INSIDE_MARGIN * margin, 0.1 * (upper() - lower())));
  }

  /** Names one side, and says so where headroom narrows it. */
  public String side(boolean upper) {
    return name + (upper ? " max" : " min") + (isInput && upperMargin(0) > 0 ? " (headroom)" : "");
  }
}
