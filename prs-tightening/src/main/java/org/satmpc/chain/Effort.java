package org.satmpc.chain;

import org.satmpc.linalg.Vec;

/**
 * How hard a chain is searched for. It never depends on the clock.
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
        (int) Vec.clamp(2e8 / perLink(size), 200, Chain.MAX_SEARCHED),
        size <= 8 ? 24 : size <= 40 ? 8 : 2,
        size <= 40 ? 2e-3 : 2e-2,
        size <= 40 ? 5 : 0);
  }

  /**
   * Returns the effort for comparing designs. Its chains may last a few of the plant's time
   * constants.
   */
  public static Effort forDesign(int size, double timeConstant) {
    int links = (int) Vec.clamp(3 * timeConstant, 100, Vec.clamp(1e7 / perLink(size), 200, 1024));
    return size <= 40 ? new Effort(links, 6, 7e-3, 0) : new Effort(links, 2, 5e-2, 0);
  }

  static double perLink(int size) {
    return Math.pow(size + 8, 3);
  }
}
