package org.satmpc.planner;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Stability;
import org.satmpc.plant.Regulator;
import org.satmpc.plant.SteadyStates;

/**
 * The QP with its state limits softened by one slack for each stage. A slack is σ(y − y₀) with y ≥
 * y₀, so its cost ½y² starts with the slope y₀/σ, and the penalty is exact while that slope exceeds
 * the multipliers. A block pays for each of its steps, so no plan gains by putting a violation off.
 *
 * <p>Far outside the limits nearly every variable ends on a bound, and the work grows with the cube
 * of their number. So this QP has fewer single steps before its tail, and no zones.
 */
final class SoftRows {
  /** The slope of the penalty, relative to what it costs to hold a steady state off the target. */
  private static final double PENALTY = 1e3;

  /**
   * The single steps have about this many variables together, unless they would be fewer than this.
   */
  private static final int VARIABLES = 48;

  private static final int FEWEST_STEPS = 8;

  /**
   * From this share of a limit's scale on, the penalty grows with the square, which spares it
   * peaks.
   */
  private static final double QUADRATIC_FROM = 0.5;

  final Condensation form;
  final Rows rows;

  /** Null unless the plant is stable. */
  final @Nullable HoldPlan hold;

  /** σ·y₀, which is the same at every stage, for a state within one excursion of the origin. */
  final double offset;

  /** For each row here, the row that it comes from; −1 for a slack's own bound. */
  final int[] source;

  /** +1 or −1 for the soft upper or lower side of that row, 0 for a hard row. */
  final int[] side;

  /** For each row, the same one a step later, or else itself. */
  final int[] next;

  /** The σ of each row's stage. */
  final double[] sigma;

  private final int inputs;

  private record Meaning(int source, int side, int stage) {}

  SoftRows(Condensation full, int horizon) {
    Dynamics dynamics = full.dynamics;
    inputs = dynamics.inputs();
    RowLayout layout =
        new RowLayout(
            full.layout.constraints,
            full.layout.grid.coarser(horizon, Math.max(FEWEST_STEPS, VARIABLES / (inputs + 1))));
    double[][] hard = new double[layout.rows][];
    form =
        new Condensation(dynamics, layout, full.tail.subList(0, layout.grid.blocks().length), hard);
    double slope = PENALTY * offsetCost(dynamics);
    double stepSigma = Math.sqrt(QUADRATIC_FROM / slope);
    offset = QUADRATIC_FROM;
    hold = Stability.isStable(dynamics.plant().a()) ? new HoldPlan(form, hard) : null;

    List<Meaning> meanings = meanings(layout);
    source = meanings.stream().mapToInt(Meaning::source).toArray();
    side = meanings.stream().mapToInt(Meaning::side).toArray();
    sigma =
        meanings.stream()
            .mapToDouble(row -> stepSigma / Math.sqrt(layout.grid.length(row.stage)))
            .toArray();
    Map<Meaning, Integer> places = new HashMap<>();
    IntStream.range(0, source.length).forEach(i -> places.put(meanings.get(i), i));
    next = new int[source.length];
    double[][] matrix = new double[source.length][];
    for (int i = 0; i < source.length; i++) {
      int stage = meanings.get(i).stage;
      Meaning later =
          new Meaning(source[i] < 0 ? -1 : source[i] + layout.width, side[i], stage + 1);
      next[i] = stage + 1 < layout.grid.steps() ? places.getOrDefault(later, i) : i;
      matrix[i] =
          source[i] < 0
              ? spread(new double[form.variables], stage, 1)
              : spread(hard[source[i]], stage, -side[i] * sigma[i]);
    }
    rows = Rows.cached(matrix, layout.grid.stages() * (inputs + 1));
  }

  /** Returns the most that the LQR pays to reach a steady state one unit away. */
  private static double offsetCost(Dynamics dynamics) {
    Regulator.Stage lqr = dynamics.regulator().later();
    SteadyStates steady = dynamics.steady();
    return steady
            .stateMap(dynamics.regulator().size())
            .around(lqr.cost())
            .plus(steady.inputMap().around(lqr.curvature()))
            .maxAbs()
        / dynamics.costUnit();
  }

  private List<Meaning> meanings(RowLayout layout) {
    List<Meaning> meanings = new ArrayList<>();
    for (int row = 0, slacked = -1; row < layout.rows; row++) {
      int stage = layout.stage[row];
      if (!layout.isOnState(row)) {
        meanings.add(new Meaning(row, 0, stage));
      } else if (!form.fixed[row] && !layout.isZone(row)) {
        if (slacked < stage) {
          meanings.add(new Meaning(-1, 0, stage));
          slacked = stage;
        }
        if (Double.isFinite(layout.upper[row])) {
          meanings.add(new Meaning(row, 1, stage));
        }
        if (Double.isFinite(layout.lower[row])) {
          meanings.add(new Meaning(row, -1, stage));
        }
      }
    }
    return meanings;
  }

  /** Lays a row out over the inputs and the slack of each stage up to its own. */
  private double[] spread(double[] row, int lastStage, double slackCoefficient) {
    double[] wide = new double[(lastStage + 1) * (inputs + 1)];
    for (int stage = 0; stage <= lastStage; stage++) {
      System.arraycopy(row, stage * inputs, wide, stage * (inputs + 1), inputs);
    }
    wide[wide.length - 1] = slackCoefficient;
    return wide;
  }

  /** Writes a solution without its slacks. */
  void dropSlacks(double[] y, double[] moves) {
    for (int stage = 0; stage * inputs < moves.length; stage++) {
      System.arraycopy(y, stage * (inputs + 1), moves, stage * inputs, inputs);
    }
  }
}
