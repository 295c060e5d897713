package org.satmpc.chain;

import org.satmpc.linalg.Vec;

/**
 * How hard a chain is searched for. It depends on the system's size alone, never on the clock.
 *
 * @param links the most links before the chain must close
 * @param trials the most shares tried for one link
 * @param tolerance the share of the risk that closing early, or stopping short of the root, may
 *     cost
 * @param extraChains how many chains tighten the early steps
 */
public record Effort(int links, int trials, double tolerance, int extraChains) {
  /** Returns the effort for a tube. */
  public static Effort forTube(int size) {
    return new Effort(
        links(size, 2e8, Chain.MAX_SEARCHED),
        trials(size),
        size <= 40 ? 2e-3 : 2e-2,
        size <= 40 ? 5 : 0);
  }

  /** Returns the effort for comparing designs. */
  public static Effort forDesign(int size) {
    return new Effort(
        links(size, 1e7, 1024), trials(size), size <= 8 ? 5e-3 : size <= 40 ? 2e-2 : 5e-2, 0);
  }

  static double perLink(int size) {
    return Math.pow(size + 8, 3);
  }

  private static int links(int size, double work, int most) {
    return (int) Vec.clamp(work / perLink(size), 200, most);
  }

  private static int trials(int size) {
    return size <= 8 ? 24 : size <= 40 ? 8 : 2;
  }
}
