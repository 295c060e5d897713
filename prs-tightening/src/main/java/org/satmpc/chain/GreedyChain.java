package org.satmpc.chain;

import java.util.Arrays;
import org.satmpc.bound.Promise;
import org.satmpc.bound.Rates;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * Searches for one chain. Each share makes the next shape's trace least, starting from the share
 * before.
 */
final class GreedyChain {
  private static final int FIRST_CLOSING = 8;
  private static final int MAX_REPEATED = 512;

  /** Little padding keeps a slow tail tight; much of it rounds off a shape that turns. */
  private static final double LITTLE_PADDING = 1e-3;

  private static final double MUCH_PADDING = 0.3;

  /** Steps of the share's logarithm. */
  private static final double FINEST_STEP = 4e-3;

  private static final double LEAST_SHARE = 1e-9;

  private final ChainSystem system;
  private final Effort effort;
  private final Link link;
  private final Walk walk;
  private double[][] best;
  private double[][] trial;
  private double share;
  private double shift = 0.1;
  private double betterShift;
  private double trace;
  private double stride = 0.3;
  private double direction = -1;

  GreedyChain(ChainSystem system, Mat whiteShape, double radius, Effort effort) {
    this.system = system;
    this.effort = effort;
    link = new Link(system);
    walk = new Walk(system, link, whiteShape, radius);
    best = new double[system.size()][system.size()];
    trial = new double[system.size()][system.size()];
    share = system.fullShare;
  }

  /** Returns a chain for the first steps, which ends once its risk is above a level. */
  Walk.Risks until(double level) {
    while (walk.length() < Math.min(system.steps, Math.min(effort.links(), Promise.LISTED_STEPS))
        && walk.sum() <= level) {
      addLink();
    }
    return walk.ended();
  }

  /** Returns a chain for the whole promise. It gives up once the risk is above a level. */
  Walk.Risks whole(double hopeless) {
    Walk.Risks closed = walk.ended();
    int due = FIRST_CLOSING;
    while (walk.length() < system.steps && walk.sum() <= hopeless) {
      addLink();
      boolean last = walk.length() >= effort.links();
      if (walk.length() < system.steps && (walk.length() >= due || last)) {
        due += due / 2;
        double expected = expectedTail();
        // Closing costs links of its own, so it waits until the terms are small or steady.
        if (last || expected <= effort.tolerance() * walk.sum() || isSteady()) {
          double enough = (walk.sum() + expected) * (1 + effort.tolerance());
          closed = better(closed, close(enough, expected < 0.3 * effort.tolerance() * walk.sum()));
          if (last || closed.ultimate() <= enough) {
            return closed;
          }
        }
      }
    }
    return walk.length() >= system.steps ? better(walk.ended(), closed) : closed;
  }

  private static Walk.Risks better(Walk.Risks one, Walk.Risks other) {
    return other.ultimate() < one.ultimate() ? other : one;
  }

  /** Returns how the terms changed per step, between two places counted in eighths of the chain. */
  private double rate(int from, int to) {
    int first = (walk.length() - 1) * from / 8;
    int last = (walk.length() - 1) * to / 8;
    return walk.term(last) == 0
        ? 0
        : Math.pow(walk.term(last) / walk.term(first), 1.0 / (last - first));
  }

  /** Extrapolates what the remaining terms will add. */
  private double expectedTail() {
    int left = system.steps == Promise.FOR_EVER ? Promise.FOR_EVER : system.steps - walk.length();
    double tail = walk.term(walk.length() - 1) * Rates.geometricSum(Math.min(1, rate(5, 8)), left);
    return Double.isFinite(tail) ? tail : 0;
  }

  private boolean isSteady() {
    double earlier = rate(2, 5);
    double later = rate(5, 8);
    return Math.abs(later - earlier)
        <= effort.tolerance() * Math.max(1 - later, 1.0 / system.steps);
  }

  /**
   * Tries shares of 0, which decay by themselves, and where the promise ends, the present share.
   */
  private Walk.Risks close(double enough, boolean negligible) {
    int length = Math.min(MAX_REPEATED, Math.max(1, walk.length() / (effort.trials() > 2 ? 2 : 4)));
    double[] shifts = Vec.filled(length, shift);
    boolean mayHold = system.steps != Promise.FOR_EVER && share > 0;
    Walk.Risks closed = walk.ended();
    for (double held : mayHold ? new double[] {share, 0} : new double[] {0}) {
      // A share that is held costs the last term at every further step.
      if (held > 0
          && walk.length() < effort.links()
          && walk.sum() + walk.term(walk.length() - 1) * (system.steps - walk.length()) > enough) {
        continue;
      }
      for (double padding :
          negligible
              ? new double[] {MUCH_PADDING, LITTLE_PADDING}
              : new double[] {LITTLE_PADDING, MUCH_PADDING}) {
        closed = better(closed, walk.closed(Vec.filled(length, held), shifts, padding));
        if (closed.ultimate() <= enough) {
          return closed;
        }
      }
    }
    return closed;
  }

  private void addLink() {
    link.from(walk.shape());
    double before = share;
    trace = Double.POSITIVE_INFINITY;
    tryShare(share, shift);
    if (system.fullShare > 0) {
      searchShare(walk.length() < 4 ? 12 : effort.trials());
      stride =
          Vec.clamp(
              share > 0 && before > 0 ? Math.max(stride, Math.abs(Math.log(share / before))) : 1,
              FINEST_STEP,
              2);
    }
    if (effort.trials() > 2 && (betterShift > 2 * shift || betterShift < shift / 2)) {
      tryShare(share, rounded(betterShift));
    }
    if (Double.isInfinite(trace)) {
      Arrays.stream(best).forEach(row -> Arrays.fill(row, Double.NaN));
    }
    best = walk.accept(share, shift, best);
    shift = Double.isFinite(betterShift) && betterShift > 0 ? rounded(betterShift) : shift;
  }

  /** A pattern search on the share's logarithm. */
  private void searchShare(int trials) {
    double finest = Math.max(FINEST_STEP, stride / 4);
    int failures = 0;
    for (int left = trials - 1; left > 0 && stride >= finest; left--) {
      double next = Math.min(1, Math.max(share, LEAST_SHARE) * Math.exp(direction * stride));
      next = next < LEAST_SHARE ? 0 : rounded(next);
      if (next != share && tryShare(next, shift)) {
        stride *= failures == 0 ? 1.6 : 1;
        failures = 0;
      } else {
        direction = -direction;
        failures++;
        stride /= failures % 2 == 0 || trials == 2 ? 2.5 : 1;
      }
    }
  }

  private boolean tryShare(double other, double otherShift) {
    double value = link.to(other, otherShift, trial);
    if (!(value < trace * (1 - 1e-12))) {
      return false;
    }
    double[][] free = best;
    best = trial;
    trial = free;
    trace = value;
    share = other;
    shift = otherShift;
    betterShift = link.betterShift();
    return true;
  }

  /** Four digits keep the tube file short. */
  private static double rounded(double value) {
    double scale = Math.pow(10, 3 - Math.floor(Math.log10(value)));
    return Math.rint(value * scale) / scale;
  }
}
