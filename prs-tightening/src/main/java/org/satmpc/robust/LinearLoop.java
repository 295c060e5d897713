package org.satmpc.robust;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;

/**
 * A closed loop ξ⁺ = Aξ + Bw in scaled units, where w is added to the command u = Cξ on its way to
 * the plant.
 */
public final class LinearLoop {
  /** Rounding can put a chain of integrators this far outside the unit circle. */
  private static final double GROWING = 1 + 1e-6;

  /** Poles nearer the unit circle than this make peaks that a grid could miss. */
  private static final double RESONANT = 0.95;

  private static final double STEPS_PER_DECADE = 10;

  private final Mat a;
  private final Mat b;
  private final Mat c;
  private final int longestLine;

  /** Leaves out the states that nothing reads, such as the prediction of a measured state. */
  LinearLoop(Mat a, Mat b, Mat c, int longestLine) {
    double[] use = a.above(c).t().rowNorms();
    int[] read = IntStream.range(0, use.length).filter(i -> i == 0 || use[i] != 0).toArray();
    this.a = a.pickRows(read).pickCols(read);
    this.b = b.pickRows(read);
    this.c = c.pickCols(read);
    this.longestLine = longestLine;
  }

  /** Returns the spectral radius, which is below 1 if the loop is stable. */
  public double radius() {
    return Stability.dominant(a).radius();
  }

  /**
   * Returns the margins. With no feedback at all there is no loop to upset, and they have no end.
   */
  public Margins margins() {
    if (c.maxAbs() == 0) {
      return Margins.UNLIMITED;
    }
    List<Complex_F64> poles = Stability.eigenvalues(a);
    double radius = poles.stream().mapToDouble(Complex_F64::getMagnitude).max().orElseThrow();
    if (!(radius < GROWING)) {
      return Margins.UNSTABLE;
    }
    // An integrator that the gain leaves alone is passed on the outside.
    return Loci.margins(
        new FrequencyResponse(a, b, c), radius < 1 - 1e-9 ? 1 : GROWING, frequencies(poles));
  }

  /** Covers each decade from below the slowest pole, each turn of a dead time, and each peak. */
  private DoubleStream frequencies(List<Complex_F64> poles) {
    double slowest =
        poles.stream().mapToDouble(p -> Math.hypot(1 - p.real, p.imaginary)).min().orElseThrow();
    int even = 16 + 2 * longestLine;
    double ratio = Math.pow(10, 1 / STEPS_PER_DECADE);
    return DoubleStream.concat(
        DoubleStream.concat(
            DoubleStream.iterate(Math.max(1e-9, 0.03 * slowest), w -> w < 1, w -> w * ratio),
            IntStream.range(1, even).mapToDouble(i -> Math.PI * i / even)),
        poles.stream()
            .filter(p -> p.getMagnitude() > RESONANT)
            .mapToDouble(p -> Math.atan2(p.imaginary, p.real)));
  }
}
