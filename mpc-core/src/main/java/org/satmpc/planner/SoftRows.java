package org.satmpc.planner;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Vec;

/**
 * The rows of the {@link ParametricQp}, with those on states and the terminal ones softened by one
 * slack for each stage. A slack is σ(y − y₀) with y ≥ y₀, so its cost ½y² starts with the slope
 * y₀/σ, and the penalty is exact while that slope exceeds the multipliers.
 *
 * <p>Far outside the limits nearly every variable ends on one, and the work grows with the cube of
 * their number. So only the first stages are free. After them the plan is the LQR's, with all its
 * rows soft under the last slack. A stable plant cannot run away, and does without those rows.
 */
final class SoftRows {
  /** The slope of the penalty, relative to the offset weight. */
  private static final double PENALTY = 100;

  /**
   * The free stages have about this many variables together, unless that makes them fewer than
   * this.
   */
  private static final int VARIABLES = 48;

  private static final int FEWEST_MOVES = 8;

  final Rows rows;
  final double sigma;

  /** y₀, for a state within one excursion of the origin. */
  final double origin;

  /** For each row here, the row that it comes from; −1 for a slack's own bound. */
  final int[] source;

  /** +1 or −1 for the soft upper or lower side of that row, 0 for a hard row. */
  final int[] side;

  /** For each row, the same one a stage later, or else itself. */
  final int[] next;

  /** What a row gains when the planner has the full input range. */
  final double[] headroom;

  private final int inputs;
  private final int moves;

  SoftRows(RowLayout layout, double[][] hard, double offsetWeight, boolean stable) {
    inputs = layout.constraints.inputs();
    double slope = PENALTY * offsetWeight;
    sigma = 10 / Math.sqrt(slope);
    origin = slope * sigma;
    moves = Math.min(layout.horizon, Math.max(FEWEST_MOVES, VARIABLES / (inputs + 1)));
    int variables = inputs + moves * (inputs + 1);
    List<int[]> meanings = new ArrayList<>();
    List<double[]> matrix = new ArrayList<>();
    for (int row = 0; row < layout.rows; row++) {
      boolean free = row < moves * layout.width;
      boolean soft =
          row < layout.steadyStart && !(free && layout.constraint[row] < layout.constraints.hard());
      // A state's slack is that of the last input that can reach it.
      int stage =
          row < layout.terminalStart
              ? Math.min(
                  moves - 1,
                  layout.stage(row)
                      - (soft && layout.constraint[row] >= layout.constraints.hard()
                          ? layout.stages - layout.horizon
                          : 0))
              : moves - 1;
      if (free && layout.constraint[row] == 0) {
        meanings.add(new int[] {-1, 0, row});
        matrix.add(spread(new double[hard[row].length], stage, 1));
      }
      boolean inTail =
          row
              >= (layout.constraint[row] < layout.constraints.hard()
                      ? moves
                      : moves + layout.stages - layout.horizon)
                  * layout.width;
      if (soft && (Vec.maxAbs(hard[row]) == 0 || (inTail && stable && moves < layout.horizon))) {
        continue;
      }
      for (int sign : soft ? new int[] {1, -1} : new int[] {0}) {
        if (sign == 0 || Double.isFinite(sign > 0 ? layout.upper[row] : layout.lower[row])) {
          meanings.add(new int[] {row, sign, row});
          matrix.add(spread(hard[row], stage, -sign * sigma));
        }
      }
    }
    source = meanings.stream().mapToInt(meaning -> meaning[0]).toArray();
    side = meanings.stream().mapToInt(meaning -> meaning[1]).toArray();
    headroom =
        Arrays.stream(source)
            .mapToDouble(
                row ->
                    row >= 0
                            && row < layout.terminalStart
                            && layout.constraint[row] < layout.constraints.hard()
                        ? layout.constraints.get(layout.constraint[row]).upperMargin(0)
                            / layout.constraints.get(layout.constraint[row]).scale()
                        : 0)
            .toArray();
    Map<List<Integer>, Integer> places = new HashMap<>();
    IntStream.range(0, source.length)
        .forEach(i -> places.put(List.of(Math.min(0, source[i]), side[i], meanings.get(i)[2]), i));
    next =
        IntStream.range(0, source.length)
            .map(
                i ->
                    meanings.get(i)[2] + layout.width < layout.terminalStart
                        ? places.getOrDefault(
                            List.of(
                                Math.min(0, source[i]), side[i], meanings.get(i)[2] + layout.width),
                            i)
                        : i)
            .toArray();
    rows = Rows.cached(matrix.toArray(double[][]::new), variables);
  }

  /** Lays a row out over θ and, for each stage up to its own, cᵢ and the slack. */
  private double[] spread(double[] row, int lastStage, double slackCoefficient) {
    double[] wide = new double[start(lastStage + 1)];
    System.arraycopy(row, 0, wide, 0, inputs);
    for (int stage = 0; stage <= lastStage; stage++) {
      System.arraycopy(row, (stage + 1) * inputs, wide, start(stage), inputs);
    }
    wide[wide.length - 1] = slackCoefficient;
    return wide;
  }

  /** Returns where a stage's variables start. */
  private int start(int stage) {
    return inputs + stage * (inputs + 1);
  }

  /** Writes a solution into the first of the variables of the hard rows. */
  void dropSlacks(double[] y, double[] hard) {
    System.arraycopy(y, 0, hard, 0, inputs);
    for (int stage = 0; stage < moves; stage++) {
      System.arraycopy(y, start(stage), hard, (stage + 1) * inputs, inputs);
    }
  }
}
