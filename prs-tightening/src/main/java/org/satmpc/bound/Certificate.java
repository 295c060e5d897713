package org.satmpc.bound;

import java.util.stream.IntStream;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;

/**
 * The constants on which every tube rests, computed from the final K and P.
 *
 * @param system the error system in coordinates where P = I
 * @param multiplier the {@link Multiplier} diagonal that bounds λ; empty if λ is from the vertices
 */
public record Certificate(Rates rates, ErrorSystem system, double[] multiplier) {
  private static final int MAX_VERTEX_INPUTS = 10;

  /** The most 2^inputs · states³ spent on vertices. */
  private static final double MAX_VERTEX_WORK = 1e9;

  /** Certifies a loop for a shape P ≻ 0, with a known multiplier unless that is empty. */
  public static Certificate of(ErrorSystem given, Mat shape, double[] known) {
    double[] units = Spectrum.units(shape);
    Mat root = shape.scaleBoth(Vec.reciprocal(units)).cholesky().orElseThrow();
    Mat toUnit = root.scaleCols(units);
    ErrorSystem system = given.transformed(toUnit, root.inverse().scaleRows(Vec.reciprocal(units)));
    boolean enumerable =
        system.guardCount() <= MAX_VERTEX_INPUTS
            && Math.scalb(Math.pow(system.size(), 3), system.guardCount()) <= MAX_VERTEX_WORK;
    double[] multiplier = known.length > 0 || enumerable ? known : Multiplier.search(system);
    double linear = squaredNorm(system.closed());
    double saturated =
        multiplier.length == 0
            ? IntStream.range(0, 1 << system.guardCount())
                .mapToDouble(set -> squaredNorm(vertex(system, set)))
                .max()
                .orElseThrow()
            : Multiplier.of(system, multiplier)
                .map(bound -> bound.spectrum().max())
                .orElse(Double.POSITIVE_INFINITY);
    Rates rates =
        new Rates(
            Math.max(saturated, linear),
            linear,
            linearRadius(system),
            system.noise().dot(system.noise()));
    return new Certificate(rates, system, multiplier);
  }

  /** Returns the certificate for other rooms, of which only r_L depends on them. */
  public Certificate withRoom(double[] room) {
    ErrorSystem other = system.withRoom(room);
    return new Certificate(
        new Rates(rates.lambda(), rates.linear(), linearRadius(other), rates.noiseTrace()),
        other,
        multiplier);
  }

  private static double linearRadius(ErrorSystem system) {
    double[] gainNorms = system.guards().rowNorms();
    double norm =
        IntStream.range(0, gainNorms.length)
            .filter(i -> gainNorms[i] > 0)
            .mapToDouble(i -> system.room()[i] / gainNorms[i])
            .min()
            .orElse(Double.POSITIVE_INFINITY);
    return norm * norm;
  }

  /** Returns A + Σ BᵢKᵢ over the inputs whose bits are set. */
  private static Mat vertex(ErrorSystem system, int set) {
    return system
        .open()
        .plus(system.entry().times(system.guards().scaleRows(mask(system.guardCount(), set))));
  }

  /** Returns the bits of a set of inputs as zeros and ones. */
  public static double[] mask(int inputs, int set) {
    return Vec.of(inputs, i -> (set >> i) & 1);
  }

  private static double squaredNorm(Mat matrix) {
    return Math.max(0, Spectrum.of(matrix.outer()).max());
  }
}
