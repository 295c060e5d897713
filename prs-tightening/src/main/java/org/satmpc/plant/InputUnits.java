package org.satmpc.plant;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.StateLimit;

/**
 * Chooses the size of each input's unit. That is half its range, unless the range is far wider than
 * anything that the plant will see, as when 10²⁰ stands for "no limit". Tolerances are shares of a
 * unit, and would then swamp the limits that do matter.
 */
public final class InputUnits {
  /** A half range from this size on may be a stand-in. */
  public static final double STAND_IN = 1e6;

  /** An input that moves a state by this many noise deviations is a large one. */
  private static final double DEVIATIONS = 1e4;

  /** So is one that moves a limited row this many times across its limits. */
  private static final double CROSSINGS = 10;

  /** The unit of a stand-in, where neither the noise nor a state limit suggests a larger one. */
  private static final double DEFAULT_UNIT = 1e3;

  /** Noise below this share of a unit is never believed. */
  private static final double NO_NOISE = 1e-10;

  private static final int MAX_STEPS = 128;

  private InputUnits() {}

  /**
   * Returns the units, for a plant with any growth divided out.
   *
   * @param steps how long inputs and noise act, when their effects are compared
   */
  static double[] of(
      Mat a, Mat b, Mat noise, double[] halfRange, List<LimitRow> limits, int steps) {
    int n = a.rows();
    Mat rows = Mat.identity(n).above(Mat.ofRows(limits.stream().map(LimitRow::row).toList(), n));
    double[] variances = Lyapunov.partial(a, noise, steps).diagonalEntries();
    Mat squares = Mat.zeros(rows.rows(), b.cols());
    Mat response = b;
    for (int k = 0; k < Math.min(steps, MAX_STEPS); k++) {
      squares = squares.plus(rows.times(response).map(x -> x * x));
      response = a.times(response);
    }
    Mat gains = squares.map(Math::sqrt);
    return Vec.of(
        b.cols(),
        i -> {
          double byNoise =
              least(
                      IntStream.range(0, n)
                          .mapToDouble(j -> Math.sqrt(variances[j]) / gains.get(j, i)))
                  .orElse(0);
          double byLimits =
              least(
                      IntStream.range(0, limits.size())
                          .mapToDouble(j -> size(limits.get(j).limit()) / gains.get(n + j, i)))
                  .orElse(Double.POSITIVE_INFINITY);
          // Noise can be a stand-in too, for "none". It is believed only against another stand-in.
          boolean standIn = halfRange[i] >= STAND_IN;
          double floor = Math.min(CROSSINGS * byLimits, standIn ? DEFAULT_UNIT : halfRange[i]);
          boolean believed = standIn && byNoise > NO_NOISE * floor;
          return Math.min(halfRange[i], Math.max(DEVIATIONS * byNoise, believed ? 0 : floor));
        });
  }

  private static double size(StateLimit limit) {
    return least(
            DoubleStream.of(
                limit.max() - limit.min(), Math.abs(limit.min()), Math.abs(limit.max())))
        .orElse(0);
  }

  private static OptionalDouble least(DoubleStream sizes) {
    return sizes.filter(size -> size > 0 && Double.isFinite(size)).min();
  }
}
