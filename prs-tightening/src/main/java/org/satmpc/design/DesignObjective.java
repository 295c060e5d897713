package org.satmpc.design;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.Multiplier;
import org.satmpc.bound.Promise;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Minimiser;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.proof.Design;

/**
 * One run of the minimiser from a design, in coordinates where that design's P is I. The variables
 * are the change of K, the change of an upper triangular factor of P, and the logarithms of the
 * multiplier; those that are given or unused are left out.
 */
final class DesignObjective implements Minimiser.Objective {
  /**
   * The weight of the log LQR cost of K. It keeps A + BK stable, and picks the gain nearest the LQR
   * gain among those of near-equal margins.
   */
  private static final double LQR_PULL = 0.005;

  /** The weight of log(tr P · tr P⁻¹), which keeps P well conditioned. */
  private static final double ROUNDNESS = 5e-4;

  private static final int MAX_VERTEX_INPUTS = 3;

  private final Task task;
  private final Surrogate surrogate;
  private final Design start;
  private final Mat toUnit;
  private final Mat fromUnit;
  private final ErrorSystem system;
  private final double[] gainUnit;
  private final double[] multiplier;
  private final boolean freeShape;
  private Sensitivities.Smoothing smoothing = Sensitivities.Smoothing.SHARP;

  /**
   * What stays the same through a search.
   *
   * @param system the scaled system, with each face divided by its room; its gain is ignored
   */
  record Task(ErrorSystem system, int steps, boolean freeGain, boolean freeShape) {}

  /** Prepares a round. The multiplier is that of the round before, or empty. */
  DesignObjective(Task task, Surrogate surrogate, Design start, double[] earlierMultiplier) {
    this.task = task;
    this.surrogate = surrogate;
    this.start = start;
    toUnit = start.shape().cholesky().orElseThrow();
    fromUnit = toUnit.inverse();
    system = task.system().withGuards(start.gain()).transformed(toUnit, fromUnit);
    double[] gainNorms = system.guards().rowNorms();
    double[] inputNorms = Spectrum.units(system.entry().t().outer());
    gainUnit =
        Vec.of(gainNorms.length, i -> gainNorms[i] > 0 ? gainNorms[i] : 0.01 / inputNorms[i]);
    boolean needsMultiplier = system.guardCount() > MAX_VERTEX_INPUTS && surrogate.usesShape();
    multiplier =
        needsMultiplier && earlierMultiplier.length == 0
            ? Multiplier.guess(system)
            : earlierMultiplier;
    freeShape = task.freeShape() && surrogate.usesShape();
  }

  int size() {
    int n = system.size();
    return (task.freeGain() ? system.guardCount() * n : 0)
        + (freeShape ? n * (n + 1) / 2 : 0)
        + multiplier.length;
  }

  /** Returns the value at the start, with no smoothing. */
  double startValue() {
    double value = evaluate(new double[size()], new double[size()]);
    return Double.isNaN(value) ? Double.POSITIVE_INFINITY : value;
  }

  /** Minimises with maxima rounded off by 1/sharpness, and returns the round that starts there. */
  DesignObjective improved(double sharpness, int evaluations) {
    Sensitivities exact = new Sensitivities(system, multiplier, Sensitivities.Smoothing.SHARP);
    smoothing =
        surrogate.usesShape()
            ? new Sensitivities.Smoothing(
                1 / sharpness,
                gap(exact.lambda().value()) / sharpness,
                gap(exact.linear().value()) / sharpness)
            : new Sensitivities.Smoothing(1 / sharpness, 1, 1);
    double[] x = Minimiser.minimise(this, new double[size()], evaluations, 2e-5);
    smoothing = Sensitivities.Smoothing.SHARP;
    Mat shape = freeShape ? factor(x).times(toUnit).t().outer() : start.shape();
    Design design = new Design(task.freeGain() ? gain(x).times(toUnit) : start.gain(), shape);
    return Starts.isUsable(shape)
        ? new DesignObjective(task, surrogate, design, multiplier(x))
        : this;
  }

  /** Margins grow like 1/(1 − λ), so smoothing must be small beside that gap. */
  private double gap(double rate) {
    return Vec.clamp(Math.abs(1 - rate), 1.0 / task.steps(), 1);
  }

  Design design() {
    return start;
  }

  /** Returns the round that starts at the same point under another surrogate. */
  DesignObjective under(Surrogate other) {
    return new DesignObjective(task, other, start, multiplier);
  }

  @Override
  public double evaluate(double[] x, double[] gradient) {
    Mat factor = factor(x);
    Mat inverse = factor.inverse();
    Mat gain = gain(x);
    Sensitivities candidate =
        new Sensitivities(
            system.withGuards(gain).transformed(factor, inverse), multiplier(x), smoothing);
    double value = surrogate.evaluate(candidate);
    if (!Double.isFinite(value)) {
      return Double.POSITIVE_INFINITY;
    }
    int at = 0;
    if (task.freeGain()) {
      Penalty cost = lqrCost(gain.times(toUnit));
      value += cost.value();
      Mat byGain = candidate.byGain().times(inverse.t()).plus(cost.derivative().times(toUnit.t()));
      for (double[] row : byGain.scaleRows(gainUnit).toArray()) {
        System.arraycopy(row, 0, gradient, at, row.length);
        at += row.length;
      }
    }
    if (freeShape) {
      Penalty round = roundness(factor.times(toUnit), fromUnit.times(inverse));
      value += round.value();
      Mat byFactor = candidate.byCoordinates().plus(round.derivative()).times(inverse.t());
      for (int i = 0; i < byFactor.rows(); i++) {
        System.arraycopy(byFactor.row(i), i, gradient, at, byFactor.cols() - i);
        at += byFactor.cols() - i;
      }
    }
    System.arraycopy(candidate.byLogMultiplier(), 0, gradient, at, multiplier.length);
    return value;
  }

  private record Penalty(double value, Mat derivative) {}

  /** Returns the cost of a gain for Q = I and R = I in scaled units, and its derivative. */
  private Penalty lqrCost(Mat gain) {
    Gramian gramian =
        new Gramian(
            task.system().withGuards(gain).closed(), Mat.identity(system.size()), Promise.FOR_EVER);
    if (!gramian.decayed()) {
      return new Penalty(Double.POSITIVE_INFINITY, gain);
    }
    Mat weight = gain.t().outer().plusIdentity(1);
    double cost = weight.dot(gramian.sum());
    Mat derivative =
        task.system()
            .entry()
            .t()
            .times(gramian.derivative(weight).byDynamics())
            .plus(2, gain.times(gramian.sum()));
    return new Penalty(LQR_PULL * Math.log(cost), derivative.times(LQR_PULL / cost));
  }

  /**
   * The derivative is by a further change of coordinates, as in {@link
   * Sensitivities#byCoordinates}.
   */
  private static Penalty roundness(Mat root, Mat inverse) {
    double trace = root.dot(root);
    double inverseTrace = inverse.dot(inverse);
    return new Penalty(
        ROUNDNESS * Math.log(trace * inverseTrace),
        root.outer()
            .times(1 / trace)
            .plus(-1 / inverseTrace, inverse.t().outer())
            .times(2 * ROUNDNESS));
  }

  private Mat gain(double[] x) {
    if (!task.freeGain()) {
      return system.guards();
    }
    int n = system.size();
    List<double[]> rows =
        IntStream.range(0, system.guardCount())
            .mapToObj(i -> Arrays.copyOfRange(x, i * n, (i + 1) * n))
            .toList();
    return system.guards().plus(Mat.ofRows(rows, n).scaleRows(gainUnit));
  }

  private Mat factor(double[] x) {
    int n = system.size();
    Mat factor = Mat.identity(n);
    int at = task.freeGain() ? system.guardCount() * n : 0;
    for (int i = 0; i < n && freeShape; i++) {
      for (int j = i; j < n; j++) {
        factor.add(i, j, x[at++]);
      }
    }
    return factor;
  }

  private double[] multiplier(double[] x) {
    return Vec.of(
        multiplier.length, i -> multiplier[i] * Math.exp(x[x.length - multiplier.length + i]));
  }
}
