package org.satmpc.design;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.Multiplier;
import org.satmpc.bound.SoftMax;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;

/**
 * One candidate K and P, as a {@link Surrogate} sees it. The surrogate reads quantities from it and
 * hands back its derivative by each, which the candidate gathers into derivatives by the loop's
 * matrices.
 */
final class Sensitivities {
  /** The loop in coordinates where P = I. */
  final ErrorSystem system;

  final Smoothing smoothing;
  private final double[] multiplier;

  private Mat byA;
  private Mat byB;
  private Mat byK;
  private Mat byNoise;
  private Mat byFaces;
  private final double[] byLogMultiplier;

  /**
   * How much maxima are rounded off.
   *
   * @param logs the temperature for logarithms of margins and radii
   * @param lambda the temperature for λ
   * @param linear the temperature for λ_L
   */
  record Smoothing(double logs, double lambda, double linear) {
    static final Smoothing SHARP = new Smoothing(1e-6, 1e-13, 1e-13);
  }

  /** A quantity, and where to send the objective's derivative by it. */
  record Term(double value, java.util.function.DoubleConsumer derivative) {
    static final Term INFINITE = new Term(Double.POSITIVE_INFINITY, slope -> {});
  }

  /** Several quantities, likewise. */
  record Terms(double[] values, Consumer<double[]> derivative) {}

  /** Creates a candidate. An empty multiplier means that λ comes from the vertices. */
  Sensitivities(ErrorSystem system, double[] multiplier, Smoothing smoothing) {
    this.system = system;
    this.multiplier = multiplier;
    this.smoothing = smoothing;
    byA = system.open().times(0);
    byB = system.entry().times(0);
    byK = system.guards().times(0);
    byNoise = system.noise().times(0);
    byFaces = system.faces().times(0);
    byLogMultiplier = new double[multiplier.length];
  }

  /** Returns λ. */
  Term lambda() {
    if (multiplier.length == 0) {
      return overVertices(
          IntStream.range(0, 1 << system.guardCount())
              .mapToObj(set -> Certificate.mask(system.guardCount(), set))
              .toList(),
          smoothing.lambda());
    }
    return Multiplier.of(system, multiplier).map(this::fromMultiplier).orElse(Term.INFINITE);
  }

  /** Returns λ_L. */
  Term linear() {
    return overVertices(List.of(Vec.filled(system.guardCount(), 1)), smoothing.linear());
  }

  private Term overVertices(List<double[]> masks, double temperature) {
    List<Mat> vertices =
        masks.stream()
            .map(mask -> system.withGuards(system.guards().scaleRows(mask)).closed())
            .toList();
    List<Spectrum> spectra =
        vertices.stream().map(vertex -> Spectrum.of(vertex.t().outer())).toList();
    SoftMax top =
        SoftMax.of(
            spectra.stream().flatMapToDouble(s -> Arrays.stream(s.values())).toArray(),
            temperature);
    int n = system.size();
    return new Term(
        top.value(),
        slope -> {
          for (int v = 0; v < masks.size(); v++) {
            double[] weights = Arrays.copyOfRange(top.weights(), v * n, (v + 1) * n);
            if (Vec.maxAbs(weights) > 1e-12) {
              addByVertex(
                  vertices
                      .get(v)
                      .times(Multiplier.sensitivity(spectra.get(v), weights))
                      .times(2 * slope),
                  masks.get(v));
            }
          }
        });
  }

  private Term fromMultiplier(Multiplier bound) {
    SoftMax top = SoftMax.of(bound.spectrum().values(), smoothing.lambda());
    return new Term(
        top.value(),
        slope -> {
          Mat sensitivity = Multiplier.sensitivity(bound.spectrum(), top.weights()).times(slope);
          Mat byWorst = system.withGuards(bound.worst()).closed().times(sensitivity).times(2);
          byA = byA.plus(byWorst);
          byB = byB.plus(byWorst.times(bound.worst().t()));
          byK = byK.plus(2, bound.worst().times(sensitivity).scaleRows(multiplier));
          Vec.addScaled(1, bound.logGradient(system, multiplier, sensitivity), byLogMultiplier);
        });
  }

  /** Adds a derivative by A + B·diag(mask)·K. */
  private void addByVertex(Mat byVertex, double[] mask) {
    byA = byA.plus(byVertex);
    byB = byB.plus(byVertex.times(system.guards().t()).scaleCols(mask));
    byK = byK.plus(system.entry().t().times(byVertex).scaleRows(mask));
  }

  /** Returns τ. */
  Term noiseTrace() {
    return new Term(
        system.noise().dot(system.noise()),
        slope -> byNoise = byNoise.plus(2 * slope, system.noise()));
  }

  /** Returns each ‖Kᵢ‖*. */
  Terms gainNorms() {
    return rowNorms(system.guards(), change -> byK = byK.plus(change));
  }

  /** Returns each ‖cⱼ‖*. */
  Terms faceNorms() {
    return rowNorms(system.faces(), change -> byFaces = byFaces.plus(change));
  }

  /** Returns each ‖Bᵢ‖. */
  Terms inputNorms() {
    return rowNorms(system.entry().t(), change -> byB = byB.plus(change.t()));
  }

  private static Terms rowNorms(Mat matrix, Consumer<Mat> derivative) {
    double[] norms = matrix.rowNorms();
    return new Terms(norms, slopes -> derivative.accept(matrix.scaleRows(over(slopes, norms))));
  }

  /** Returns the standard deviations of each Kᵢℓ and then of each cⱼᵀℓ, after about some steps. */
  Terms deviations(int steps) {
    Gramian gramian = new Gramian(system.closed(), system.noise().outer(), steps);
    Mat rows = system.guards().above(system.faces());
    double[] values = Arrays.stream(rows.variances(gramian.sum())).map(Math::sqrt).toArray();
    return new Terms(
        values,
        slopes -> {
          Mat weighted = rows.scaleRows(over(slopes, values));
          Mat byRows = weighted.times(gramian.sum());
          byK = byK.plus(byRows.block(0, 0, system.guardCount(), system.size()));
          byFaces =
              byFaces.plus(
                  byRows.block(system.guardCount(), 0, system.faces().rows(), system.size()));
          Gramian.Derivative back = gramian.derivative(rows.t().times(weighted).times(0.5));
          addByVertex(back.byDynamics(), Vec.filled(system.guardCount(), 1));
          byNoise = byNoise.plus(2, back.byDrive().times(system.noise()));
        });
  }

  /** Divides entry by entry, with 0 where the divisor is. */
  static double[] over(double[] values, double[] divisors) {
    return Vec.of(values.length, i -> divisors[i] > 0 ? values[i] / divisors[i] : 0);
  }

  Mat byGain() {
    return byK;
  }

  double[] byLogMultiplier() {
    return byLogMultiplier;
  }

  /** Returns the derivative by E, for a further change of coordinates by I + E. */
  Mat byCoordinates() {
    return byA.times(system.open().t())
        .minus(system.open().t().times(byA))
        .plus(byB.times(system.entry().t()))
        .minus(system.guards().t().times(byK))
        .plus(byNoise.times(system.noise().t()))
        .minus(system.faces().t().times(byFaces));
  }
}
