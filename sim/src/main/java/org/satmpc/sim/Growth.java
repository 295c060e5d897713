package org.satmpc.sim;

import org.satmpc.linalg.Vec;

/**
 * Tells whether a run of any world blew up, from how far its state strays in each quarter of the
 * run.
 */
final class Growth {
  /** Growing by this factor in each of two quarters is more than any power of the time gives. */
  private static final double FACTOR = 10;

  private final int steps;
  private final double[] start;
  private final double[] peaks = new double[4];
  private boolean commanded;

  Growth(double[] start, int steps) {
    this.start = start.clone();
    this.steps = steps;
  }

  private int quarter(int step) {
    return (int) (4L * step / steps);
  }

  /** Notes a change from outside, which could pass for growth. */
  void commanded(int step) {
    commanded |= quarter(step) > 0;
  }

  void record(int step, double[] state) {
    int quarter = quarter(step);
    for (int i = 0; i < start.length; i++) {
      peaks[quarter] = Math.max(peaks[quarter], Math.abs(state[i] - start[i]));
    }
  }

  boolean diverged() {
    return !Vec.isFinite(peaks)
        || (!commanded
            && peaks[1] > 0
            && peaks[2] > FACTOR * peaks[1]
            && peaks[3] > FACTOR * peaks[2]);
  }
}
