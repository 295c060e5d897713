package org.satmpc.chain;

import org.satmpc.bound.Promise;
import org.satmpc.bound.Rates;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/** Searches for one chain: it adds the best link that it finds, until the chain can close. */
final class GreedyChain {
  private static final int FIRST_CLOSING = 8;
  private static final int MAX_REPEATED = 512;
  private static final int FIRST_TRIALS = 24;

  /** Little padding keeps a slow tail tight; much of it rounds off a shape that turns. */
  private static final double LITTLE_PADDING = 1e-3;

  private static final double MUCH_PADDING = 0.3;

  private final ChainSystem system;
  private final Effort effort;
  private final Walk walk;
  private final ShareSearch search;

  GreedyChain(ChainSystem system, Mat whiteShape, double radius, Effort effort) {
    this.system = system;
    this.effort = effort;
    Link link = new Link(system);
    walk = new Walk(system, link, whiteShape, radius);
    search = new ShareSearch(system, link);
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
    int length = Math.min(MAX_REPEATED, Math.max(1, walk.length() / (effort.trials() > 6 ? 2 : 4)));
    double share = search.last().share();
    double[] shifts = Vec.filled(length, search.last().betterShift());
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
    // A trace is what a shape will cost, so the links' tolerances add up to about the chain's.
    int done = walk.length();
    double term = done == 0 ? 0 : Math.max(walk.term(done - 1), walk.sum() / (4 * done));
    search.extend(walk, done < 4 ? FIRST_TRIALS : effort.trials(), effort.tolerance() * term);
  }
}
