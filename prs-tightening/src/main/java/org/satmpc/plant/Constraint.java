package org.satmpc.plant;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.StateLimit;

/**
 * The limits on one input or one row of the state, with the margins that a plan keeps from them. An
 * input's margins are its headroom. A rate limit is one on the last two values in an input's line,
 * and counts as one on an input. All but the row, and what adds to it, is in the user's units.
 *
 * @param row maps a scaled (z, v) to the limited value, over the scale
 * @param perLoad adds the loads' part, likewise
 * @param constant adds the rest, likewise
 * @param cushion what plans keep beyond the margins, against revised estimates of the loads
 * @param lowerMargins by the tube's age; the last is the ultimate one
 * @param scale the size in which QP rows and their tolerances are measured
 */
public record Constraint(
    String name,
    boolean isInput,
    double[] row,
    double[] perLoad,
    double constant,
    double min,
    double max,
    double[] lowerMargins,
    double[] upperMargins,
    double cushion,
    double scale) {
  /** The scale is this many margins, which no other limit has a say in. */
  private static final double MARGINS_PER_SCALE = 10;

  /** About one margin, over the scale. */
  public static final double MARGIN = 1 / MARGINS_PER_SCALE;

  /** Under a tiny margin it is this share of a scaled unit, so that rounding stays far below it. */
  private static final double LEAST_SCALE = 1e-3;

  /** Steady states keep this share of the margin clear, and at least a small share of the scale. */
  private static final double INSIDE_MARGIN = 0.01;

  private static final double INSIDE_SCALE = 1e-4;

  /**
   * Lists a problem's constraints, first the inputs and then their rates, given each side's margins
   * by age.
   */
  public static List<Constraint> listOf(
      AugmentedModel model,
      Limits limits,
      double[] headroom,
      BiFunction<StateLimit, Boolean, double[]> margins,
      double[] cushions) {
    int n = model.states();
    int size = n + model.inputs();
    List<Constraint> all = new ArrayList<>();
    for (int i = 0; i < model.inputs(); i++) {
      double[] row = new double[size];
      row[n + i] = model.inputUnit()[i];
      double[] room = {headroom[i]};
      all.add(
          new Constraint(
                  model.given().inputNames().get(i),
                  true,
                  row,
                  new double[model.loads()],
                  0,
                  limits.inputMin()[i],
                  limits.inputMax()[i],
                  room,
                  room,
                  0,
                  1)
              .scaled());
    }
    for (int input : model.rated()) {
      int last = model.space().lineStart()[input];
      double[] row =
          Vec.of(
              size,
              j -> j == last ? model.stateUnit()[j] : j == last + 1 ? -model.stateUnit()[j] : 0);
      double[] room = {headroom[all.size()]};
      double rate = limits.inputRate()[input];
      all.add(
          new Constraint(
                  model.given().inputNames().get(input) + " rate",
                  true,
                  row,
                  new double[model.loads()],
                  0,
                  -rate,
                  rate,
                  room,
                  room,
                  0,
                  1)
              .scaled());
    }
    for (int i = 0; i < cushions.length; i++) {
      LimitRow given = model.limits().get(i);
      StateLimit limit = given.limit();
      double[] row = Vec.of(size, j -> j < n ? given.row()[j] * model.stateUnit()[j] : 0);
      all.add(
          new Constraint(
                  limit.name(),
                  false,
                  row,
                  given.perLoad(),
                  given.constant(),
                  limit.min(),
                  limit.max(),
                  margins.apply(limit, false),
                  margins.apply(limit, true),
                  cushions[i],
                  1)
              .scaled());
    }
    return List.copyOf(all);
  }

  private Constraint scaled() {
    double unit = Math.min(Vec.norm(row) > 0 ? Vec.norm(row) : 1, (max - min) / 2);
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
        Vec.of(perLoad.length, j -> perLoad[j] / size),
        constant / size,
        min,
        max,
        lowerMargins,
        upperMargins,
        cushion,
        size);
  }

  /** Returns the limited value, over the scale, at a scaled (z, v) and some loads. */
  public double value(double[] point, double[] loads) {
    return Vec.dot(row, point) + Vec.dot(perLoad, loads) + constant;
  }

  /** Returns the same limits with no margins. */
  public Constraint bare() {
    return new Constraint(
        name, isInput, row, perLoad, constant, min, max, new double[1], new double[1], 0, scale);
  }

  public double lowerMargin(long age) {
    return lowerMargins[(int) Math.min(age, lowerMargins.length - 1)];
  }

  public double upperMargin(long age) {
    return upperMargins[(int) Math.min(age, upperMargins.length - 1)];
  }

  /** Returns the lower limit under the ultimate margin and the cushion. */
  public double lower() {
    return min + lowerMargin(Long.MAX_VALUE) + cushion;
  }

  public double upper() {
    return max - upperMargin(Long.MAX_VALUE) - cushion;
  }

  /**
   * Returns the lower limit for a steady state: strictly inside, or on a bare limit of an input.
   */
  public double steadyLower() {
    return lower() + inside(lowerMargin(Long.MAX_VALUE));
  }

  public double steadyUpper() {
    return upper() - inside(upperMargin(Long.MAX_VALUE));
  }

  private double inside(double margin) {
    if (isInput && margin == 0) {
      return 0;
    }
    return Math.max(
        INSIDE_SCALE * scale, Math.min(INSIDE_MARGIN * margin, 0.1 * (upper() - lower())));
  }

  /** Names one side, and says so where headroom narrows it. */
  public String side(boolean upper) {
    return name + (upper ? " max" : " min") + (isInput && upperMargin(0) > 0 ? " (headroom)" : "");
  }
}
