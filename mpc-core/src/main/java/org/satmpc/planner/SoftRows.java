package org.satmpc.planner;

import java.util.ArrayList;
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
 */
final class SoftRows {
  /** The slope of the penalty, relative to the offset weight. */
  private static final double PENALTY = 100;

  final Rows rows;
  final double sigma;

  /** y₀, for a state within one swing of the origin. */
  final double origin;

  /** For each row here, the row that it comes from; −1 for a slack's own bound. */
  final int[] source;

  /** +1 or −1 for the soft upper or lower side of that row, 0 for a hard row. */
  final int[] side;

  /** For each row, the same one a stage later, or else itself. */
  final int[] next;

  private final int inputs;

  SoftRows(RowLayout layout, double[][] hard, double offsetWeight) {
    inputs = layout.constraints.inputs();
    double slope = PENALTY * offsetWeight;
    sigma = 10 / Math.sqrt(slope);
    origin = slope * sigma;
    int variables = inputs + layout.horizon * (inputs + 1);
    List<int[]> meanings = new ArrayList<>();
    List<double[]> matrix = new ArrayList<>();
    for (int row = 0; row < layout.rows; row++) {
      boolean free = row < layout.horizon * layout.width;
      boolean soft =
          row < layout.steadyStart && !(free && layout.constraint[row] < layout.constraints.hard());
      // A state's slack is that of the last input that can reach it.
      int stage =
          row < layout.terminalStart
              ? Math.min(
                  layout.horizon - 1,
                  layout.stage(row)
                      - (soft && layout.constraint[row] >= layout.constraints.hard()
                          ? layout.stages - layout.horizon
                          : 0))
              : layout.horizon - 1;
      if (free && layout.constraint[row] == 0) {
        meanings.add(new int[] {-1, 0, row});
        matrix.add(spread(new double[hard[row].length], stage, 1));
      }
      if (soft && Vec.maxAbs(hard[row]) == 0) {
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
    rows = Rows.occasional(matrix.toArray(double[][]::new), variables);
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

  /** Rearranges a solution into the variables of the hard rows. */
  void dropSlacks(double[] y) {
    for (int stage = 1; start(stage) < y.length; stage++) {
      System.arraycopy(y, start(stage), y, (stage + 1) * inputs, inputs);
    }
  }
}
