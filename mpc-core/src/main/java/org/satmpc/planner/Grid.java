package org.satmpc.planner;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import org.satmpc.constraint.TightenedConstraints;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.plant.Constraint;
import org.satmpc.plant.ScaledPlant;

/**
 * A plan's stages in time. The first are single steps. After them comes the tail: blocks of growing
 * length, in each of which the input ramps. The tail lasts until the plant can have come to rest,
 * so a plan that keeps the limits in it can go on, however short the horizon is.
 *
 * @param steps the number of single steps
 * @param blocks the length of each block: 1, 2, or three times a power of two
 */
record Grid(int steps, int[] blocks) {
  /**
   * The tail covers this many time constants of the slowest mode. That is far more than the mode
   * needs: a plan that rides a limit follows the plant's zeros, which can be slower.
   */
  private static final double TIME_CONSTANTS = 20;

  private static final int LONGEST_TAIL = 6000;

  /** Within a block, a mode may grow by this factor, and turn by this many radians. */
  private static final double MOST_GROWTH = 4;

  private static final double MOST_TURN = 2;

  /** An oscillation that has decayed to this share no longer holds the blocks short. */
  private static final double DECAYED = 0.05;

  /** Blocks that a mode holds short have about this many variables together. */
  private static final int SHORT_BLOCK_VARIABLES = 24;

  /** Lays out a horizon, and the further steps that its last input takes to reach every limit. */
  static Grid of(Dynamics dynamics, TightenedConstraints constraints, int horizon) {
    int latency = latency(dynamics.plant(), constraints.stateRows());
    int longestLine = dynamics.model().space().longestLine();
    int states = dynamics.model().space().plantStates();
    List<Complex_F64> modes =
        Stability.eigenvalues(dynamics.plant().a().block(0, 0, states, states));
    return new Grid(
        Math.max(horizon + Math.max(dynamics.delay(), Math.min(latency, longestLine)), latency + 1),
        blocks(modes, longestLine + timeToRest(dynamics, constraints, modes), dynamics.inputs()));
  }

  /**
   * Returns the most steps for which a limited row, that an input can move, is out of its reach.
   */
  private static int latency(ScaledPlant plant, Mat rows) {
    boolean[] reached = new boolean[rows.rows()];
    int latency = 0;
    Mat response = plant.b();
    for (int step = 0; step < plant.states(); step++) {
      double[] effect = rows.times(response).rowNorms();
      for (int j = 0; j < reached.length; j++) {
        latency = !reached[j] && effect[j] > 0 ? step : latency;
        reached[j] |= effect[j] > 0;
      }
      response = plant.a().times(response);
    }
    return latency;
  }

  private static double timeToRest(
      Dynamics dynamics, TightenedConstraints constraints, List<Complex_F64> modes) {
    double settling =
        DoubleStream.concat(
                modes.stream().mapToDouble(Complex_F64::getMagnitude),
                DoubleStream.of(Stability.dominant(dynamics.regulator().closedLoop()).radius()))
            .map(size -> TIME_CONSTANTS / Math.abs(Math.log(size)))
            .max()
            .orElseThrow();
    double travel = 0;
    for (Dynamics.Rate rate : dynamics.rates()) {
      Constraint range = constraints.get(rate.input());
      travel = Math.max(travel, (range.max() - range.min()) / constraints.get(rate.row()).max());
    }
    return settling + 2 * travel;
  }

  private static int[] blocks(List<Complex_F64> modes, double duration, int inputs) {
    IntStream.Builder blocks = IntStream.builder();
    int shortOnes = Math.max(2, SHORT_BLOCK_VARIABLES / inputs);
    for (int length = 1, end = 0; end < Math.min(duration, LONGEST_TAIL) && shortOnes > 0; ) {
      blocks.add(length);
      end += length;
      int longer = length < 3 ? length + 1 : 2 * length;
      if (follows(modes, longer, end)) {
        length = longer;
      } else {
        shortOnes--;
      }
    }
    return blocks.build().toArray();
  }

  /** Tells whether ramps of a length can steer every mode, some steps into the tail. */
  private static boolean follows(List<Complex_F64> modes, int length, int elapsed) {
    return modes.stream()
        .allMatch(
            mode ->
                Math.pow(mode.getMagnitude(), elapsed) <= DECAYED
                    || (Math.pow(mode.getMagnitude(), length) <= MOST_GROWTH
                        && length * Math.abs(Math.atan2(mode.imaginary, mode.real)) <= MOST_TURN));
  }

  /**
   * Returns a grid for less work: half of some single steps and the same tail or, where a fast mode
   * keeps all blocks short anyway, those steps alone.
   */
  Grid coarser(int horizon, int singleSteps) {
    return Arrays.stream(blocks).anyMatch(length -> length > 2)
        ? new Grid(steps - Math.max(0, horizon - singleSteps / 2), blocks)
        : new Grid(steps - horizon + singleSteps, new int[0]);
  }

  int stages() {
    return steps + blocks.length;
  }

  int length(int stage) {
    return stage < steps ? 1 : blocks[stage - steps];
  }

  /** Returns at how many evenly spaced moments of a block the state limits have a row. */
  static int samples(int length) {
    return Math.min(length, 3);
  }
}
