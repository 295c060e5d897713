package org.satmpc.chain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.Promise;
import org.satmpc.bound.Schedule;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * Radii r_k with Pr{ξ_kᵀPξ_k &gt; r_k} ≤ ε, for one shape P ⪰ 0.
 *
 * <p>Scaling all shapes of a chain up keeps it a chain. So one for the radius r, whose risk at step
 * k is within ε, proves the radius r·risk/ε there, and a few chains give the whole schedule.
 */
public final class ChainBound {
  private static final int MAX_CHAINS = 14;

  /** A chain whose risk passes this many ε is dropped. */
  private static final double HOPELESS = 4;

  /** The least slope of log risk against log radius that a step of the root search assumes. */
  private static final double LEAST_SLOPE = 0.1;

  /** A radius above this share of the ultimate one is rounded up to it, which ends the list. */
  private static final double SETTLED = 0.997;

  private final ChainSystem system;
  private final Mat shape;
  private final double violation;
  private final double floor;
  private int links;

  /** Radii, with the chains that prove them. */
  public record Proven(Schedule radii, List<Chain> chains) {}

  private record Root(Walk.Risks risks, double estimate) {}

  public ChainBound(ChainSystem system, Mat shape, double violation) {
    this.system = system;
    this.shape = system.toWhite(shape);
    this.violation = violation;
    floor = unsaturated();
  }

  /** Returns Chebyshev's radius for the loop without saturation. No chain beats it. */
  public double floor() {
    return floor;
  }

  /** Returns the work of the searches so far, in links times (size + 8)³. */
  public double work() {
    return Effort.perLink(system.size()) * links;
  }

  private double unsaturated() {
    ErrorSystem white = system.white;
    Mat closed = white.closed();
    Mat covariance =
        system.steps == Promise.FOR_EVER
            ? Lyapunov.solve(closed, white.noise().outer()).orElse(closed.times(Double.NaN))
            : Lyapunov.partial(closed, white.noise().outer(), system.steps);
    double radius =
        Math.max(shape.dot(white.start().outer()), Math.max(0, shape.dot(covariance))) / violation;
    return Double.isNaN(radius) ? Double.POSITIVE_INFINITY : radius;
  }

  private boolean isChebyshev() {
    return system.isLinear() && system.white.start().cols() == 0;
  }

  /**
   * Estimates the ultimate radius, for comparing designs.
   *
   * @param guess where to start, relative to the {@link #floor}
   * @param timeConstant that of the plant's slowest mode, in steps
   */
  public double estimate(double guess, double timeConstant) {
    return isChebyshev() || floor == 0
        ? floor
        : root(guess, Effort.forDesign(system.size(), timeConstant), false)
            .map(Root::estimate)
            .orElse(Double.POSITIVE_INFINITY);
  }

  /** Searches for chains, with arguments as for {@link #estimate}. */
  public Proven search(double guess, double timeConstant) {
    Effort effort = Effort.forTube(system.size());
    List<Walk.Risks> all = new ArrayList<>();
    if (!isChebyshev() && floor > 0) {
      Optional<Root> root = root(guess, effort, true);
      // A greedy chain can stall at a high share where the design's, on a coarser search, did not.
      Effort coarse = Effort.forDesign(system.size(), timeConstant);
      if (root.isEmpty() || root.get().estimate() > (1 + 2 * coarse.tolerance()) * guess * floor) {
        root =
            Stream.concat(root.stream(), root(guess, coarse, true).stream())
                .min(Comparator.comparingDouble(Root::estimate));
      }
      root.ifPresent(found -> all.add(found.risks()));
    }
    if (!all.isEmpty()) {
      double top = all.get(0).chain().radius();
      double span = Math.log(top / Math.max(radii(all).at(1), 1e-4 * top));
      for (int i = 1; i <= effort.extraChains() && span > 0.1; i++) {
        // They crowd towards the top, where most of the steps lie.
        double radius = top * Math.exp(-span * Math.pow(i / (effort.extraChains() + 1.0), 1.5));
        all.add(new GreedyChain(system, shape, radius, effort).until(violation));
      }
    }
    return new Proven(radii(all), all.stream().map(Walk.Risks::chain).toList());
  }

  /** Returns what some chains prove, with no search. */
  public Schedule check(List<Chain> chains) {
    return radii(chains.stream().map(chain -> Walk.replay(system, shape, chain)).toList());
  }

  /** Finds the radius whose risk is ε, by secants on logarithms. Empty if none is found. */
  private Optional<Root> root(double guess, Effort effort, boolean mustProve) {
    double low = Math.log(floor);
    double high = Double.POSITIVE_INFINITY;
    double x = low + Math.log(Math.max(1, guess) * (1 + effort.tolerance()));
    double lastX = Double.NaN;
    double lastExcess = Double.NaN;
    Root best = null;
    for (int i = 0; i < MAX_CHAINS && Double.isFinite(Math.exp(x)); i++) {
      Walk.Risks risks =
          new GreedyChain(system, shape, Math.exp(x), effort).whole(HOPELESS * violation);
      links += risks.chain().shares().length;
      double excess = Math.log(risks.ultimate() / violation);
      double secant = (lastExcess - excess) / (x - lastX);
      double slope =
          Double.isFinite(secant)
              ? Vec.clamp(secant, LEAST_SLOPE, 1)
              : Vec.clamp(floor * violation / (Math.exp(x) * risks.ultimate()), 0.5, 1);
      // With no secant, the slope may lie anywhere from the floor's share of the risk to 1.
      double doubt = i > 0 ? 0 : Math.abs(excess) * (Math.exp(x) / floor - 1);
      if (!mustProve && Math.max(Math.abs(excess) / (4 * slope), 2 * doubt) <= effort.tolerance()) {
        return Optional.of(new Root(risks, Math.exp(x + excess / slope)));
      }
      if (excess <= 0) {
        high = x;
        best =
            best == null || Math.exp(x + excess) < best.estimate()
                ? new Root(risks, Math.exp(x + excess))
                : best;
        if (-excess * (1 / slope - 1) <= effort.tolerance()
            && (i > 0 || -excess <= 4 * effort.tolerance())) {
          break;
        }
      } else {
        low = x;
      }
      if (high - low <= effort.tolerance()
          || (best == null && i >= 3 && !(excess < lastExcess - 0.01))) {
        break;
      }
      lastX = x;
      lastExcess = excess;
      // Aiming just above the root ends on a chain that proves something.
      x =
          Double.isFinite(excess)
              ? x + (excess + effort.tolerance() / 2) / slope
              : x + 1.5 * (i + 1);
      x = x > low && x < high ? x : Double.isFinite(high) ? (low + high) / 2 : low + 1;
    }
    return Optional.ofNullable(best);
  }

  private Schedule radii(List<Walk.Risks> all) {
    double ultimate = isChebyshev() ? floor : Double.POSITIVE_INFINITY;
    double[] listed =
        isChebyshev()
            ? chebyshev()
            : Vec.filled(
                Math.min(system.steps, Promise.LISTED_STEPS) + 1, Double.POSITIVE_INFINITY);
    for (Walk.Risks risks : all) {
      ultimate = Math.min(ultimate, proves(risks, risks.ultimate()));
      for (int k = 0; k < risks.listed().length; k++) {
        listed[k] = Math.min(listed[k], proves(risks, risks.listed()[k]));
      }
    }
    double top = ultimate;
    listed[0] = system.white.start().cols() == 0 ? 0 : listed[0];
    Arrays.setAll(listed, k -> listed[k] > (k > 1 ? SETTLED : 1) * top ? top : listed[k]);
    return Schedule.runningMaximum(listed, top);
  }

  private double proves(Walk.Risks risks, double risk) {
    return risk <= violation ? risks.chain().radius() * risk / violation : Double.POSITIVE_INFINITY;
  }

  /** Where nothing saturates, the chain is Chebyshev's inequality with the exact covariance. */
  private double[] chebyshev() {
    double[] radii = new double[Math.min(system.steps, Promise.LISTED_STEPS) + 1];
    Mat closed = system.white.closed();
    Mat response = system.white.noise();
    for (int k = 1; k < radii.length; k++) {
      boolean decayed = response.maxAbs() < 1e-12;
      radii[k] =
          radii[k - 1]
              + (decayed ? 0 : Math.max(0, response.dot(shape.times(response))) / violation);
      response = decayed ? response : closed.times(response);
    }
    return radii;
  }
}
