package org.satmpc.identify;

import java.util.Arrays;
import org.satmpc.linalg.Vec;

/** A controller's horizon, and the diagonals of its weights. */
record Weights(int horizon, double[] q, double[] r, double[] move) {
  /**
   * Against an output's error, an input that would cause it costs this much, and so does its move.
   */
  private static final double EFFORT = 0.1;

  private static final double MOVE = 2;

  /** Weighs each output by how far the inputs' ranges move it, which settles in some steps. */
  static Weights of(double[][][] responses, Records records, int inputs, int steps) {
    double[] range =
        Vec.of(inputs, j -> records.signals().get(j).max() - records.signals().get(j).min());
    double[] reach =
        Vec.of(
            responses.length,
            i -> {
              double moved =
                  Vec.norm(
                      Vec.of(
                          inputs,
                          j -> range[j] * Vec.maxAbs(Arrays.copyOf(responses[i][j], steps))));
              return Math.min(
                  moved, 3 * (records.outputs().get(i).max() - records.outputs().get(i).min()));
            });
    return new Weights(
        (int) Vec.clamp(steps / 2.0, 15, 50),
        Vec.of(reach.length, i -> Math.pow(reach[i], -2)),
        Vec.of(inputs, j -> EFFORT * Math.pow(range[j], -2)),
        Vec.of(inputs, j -> MOVE * Math.pow(range[j], -2)));
  }

  Weights withQTimes(double factor) {
    return new Weights(horizon, Vec.of(q.length, i -> factor * q[i]), r, move);
  }
}
