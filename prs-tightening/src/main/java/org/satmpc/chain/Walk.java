package org.satmpc.chain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.satmpc.bound.Promise;
import org.satmpc.bound.Rates;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;

/**
 * A chain in the making, or in replay. It bounds the risk at step k by
 *
 * <pre>Σ_{j&lt;k} tr(P_jΩ) + tr(P_kΣ₀).</pre>
 */
final class Walk {
  private final ChainSystem system;
  private final Link link;
  private final double[][] noise;
  private final double[][] start;
  private final double radius;
  private final List<Step> steps;
  private double[][] shape;
  private double[][] spare;
  private double sum;

  /** One link, with the two terms of the shape that it starts from. */
  private record Step(double share, double shift, double byNoise, double byStart) {}

  /** A chain, with a bound at each step from 0, and one that holds at all steps of the promise. */
  record Risks(Chain chain, double[] listed, double ultimate) {}

  Walk(ChainSystem system, Link link, Mat whiteShape, double radius) {
    this.system = system;
    this.link = link;
    this.radius = radius;
    noise = system.white.noise().outer().toArray();
    start =
        system.white.start().cols() == 0 ? new double[0][] : system.white.start().outer().toArray();
    steps = new ArrayList<>();
    shape = whiteShape.times(1 / radius).toArray();
    spare = new double[shape.length][shape.length];
  }

  /** Computes a stored chain's risks. */
  static Risks replay(ChainSystem system, Mat whiteShape, Chain chain) {
    Walk walk = new Walk(system, new Link(system), whiteShape, chain.radius());
    int first = chain.shares().length - chain.repeated();
    for (int j = 0; j < first; j++) {
      walk.advance(chain.shares()[j], chain.shifts()[j]);
    }
    return chain.repeated() == 0
        ? walk.ended()
        : walk.closed(
            Arrays.copyOfRange(chain.shares(), first, chain.shares().length),
            Arrays.copyOfRange(chain.shifts(), first, chain.shifts().length),
            chain.padding());
  }

  private static double inner(double[][] weights, double[][] shape) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += Vec.dot(weights[i], shape[i]);
    }
    return Math.max(0, sum);
  }

  int length() {
    return steps.size();
  }

  /** Returns Σ tr(P_jΩ) so far. */
  double sum() {
    return sum;
  }

  /** Returns tr(P_jΩ) for a link that has been added. */
  double term(int j) {
    return steps.get(j).byNoise();
  }

  double[][] shape() {
    return shape;
  }

  /** Adds a link whose shape has been computed, and returns a free array in exchange. */
  double[][] accept(double share, double shift, double[][] next) {
    Step step = new Step(share, shift, inner(noise, shape), inner(start, shape));
    steps.add(step);
    sum += step.byNoise();
    double[][] free = shape;
    shape = next;
    return free;
  }

  private void advance(double share, double shift) {
    link.from(shape);
    link.to(share, shift, spare);
    spare = accept(share, shift, spare);
  }

  /** Returns the risks of the chain as it stands, which proves nothing past its end. */
  Risks ended() {
    double[] listed = listed(Math.min(length(), system.steps), 0, 1);
    return new Risks(
        chain(0, 0),
        Arrays.copyOf(listed, Math.min(listed.length, Promise.LISTED_STEPS + 1)),
        length() >= system.steps ? Vec.maxAbs(listed) : Double.POSITIVE_INFINITY);
  }

  /**
   * Returns the risks if some further links repeat for ever, and leaves this walk as it is. If they
   * take the padded shape P to one within ρP, each round is the last one scaled by ρ. Condition (a)
   * allows ρ &lt; 1 only with shares of 0.
   */
  Risks closed(double[] shares, double[] shifts, double padding) {
    double[][] kept = shape;
    double keptSum = sum;
    int first = length();
    Mat unpadded = Mat.of(shape);
    Mat padded =
        unpadded.times(1 + padding).plusIdentity(padding * unpadded.trace() / shape.length);
    shape = padded.toArray();
    for (int i = 0; i < shares.length; i++) {
      advance(shares[i], shifts[i]);
    }
    double ratio = Math.max(ratio(Mat.of(shape), padded), Vec.maxAbs(shares) > 0 ? 1 : 0);
    int rounds =
        system.steps == Promise.FOR_EVER
            ? Promise.FOR_EVER
            : Math.max(0, system.steps - first) / shares.length + 1;
    double byNoise = steps.stream().skip(first).mapToDouble(Step::byNoise).sum();
    double byStart = steps.stream().skip(first).mapToDouble(Step::byStart).max().orElse(0);
    double tail =
        byNoise * Rates.geometricSum(ratio, rounds)
            + (byStart == 0 ? 0 : byStart * Math.pow(Math.max(1, ratio), rounds));
    double ultimate = Math.max(Vec.maxAbs(listed(first, shares.length, ratio)), keptSum + tail);
    Risks risks =
        new Risks(
            chain(shares.length, padding),
            listed(Math.min(system.steps, Promise.LISTED_STEPS), shares.length, ratio),
            Double.isNaN(ultimate) ? Double.POSITIVE_INFINITY : ultimate);
    steps.subList(first, length()).clear();
    shape = kept;
    sum = keptSum;
    return risks;
  }

  /** Returns the least ρ with later ⪯ ρ·earlier, rounded up. */
  private static double ratio(Mat later, Mat earlier) {
    if (later.maxAbs() == 0) {
      return 0;
    }
    double ratio =
        earlier
            .cholesky()
            .map(root -> Spectrum.of(root.inverse().around(later)).max())
            .orElse(Double.NaN);
    return Double.isNaN(ratio) ? Double.POSITIVE_INFINITY : Math.max(0, ratio) * (1 + 1e-11);
  }

  /** Lists the risk at steps 0 to last, where the last links may repeat at a ratio. */
  private double[] listed(int last, int repeated, double ratio) {
    double[] risks = new double[last + 1];
    double total = 0;
    double scale = 1;
    for (int k = 0, j = 0; k <= last; k++, j++) {
      if (j == length() && repeated > 0) {
        j -= repeated;
        scale *= ratio;
      }
      boolean end = j == length();
      risks[k] = total + scale * (end ? inner(start, shape) : steps.get(j).byStart());
      total += end ? 0 : scale * steps.get(j).byNoise();
    }
    return risks;
  }

  private Chain chain(int repeated, double padding) {
    return new Chain(
        radius,
        steps.stream().mapToDouble(Step::share).toArray(),
        steps.stream().mapToDouble(Step::shift).toArray(),
        repeated,
        padding);
  }
}
