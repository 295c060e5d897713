package org.satmpc.tube;

import org.satmpc.bound.Schedule;
import org.satmpc.model.StateLimit;

/** One side of a state limit, row·x ≤ bound, with the margin that the tube needs from it. */
public final class Face {
  private final TubeProblem.Side side;
  private final Schedule margins;
  private final int steps;
  private final double cushion;

  Face(TubeProblem.Side side, Schedule margins, int steps, double cushion) {
    this.cushion = cushion;
    this.steps = steps;
    this.side = side;
    this.margins = margins;
  }

  /** Returns the limit's name followed by "max" or "min". */
  public String name() {
    return side.name();
  }

  /** Returns the limit of which this is a side. */
  public StateLimit limit() {
    return side.limit();
  }

  /** Tells whether this is the limit's upper side. The lower has its row and bound negated. */
  public boolean isUpper() {
    return side.upper();
  }

  /** Returns a copy of the row, unscaled. */
  public double[] row() {
    return side.row();
  }

  /** Returns the bound on row·x or, for an output, on the whole output. */
  public double bound() {
    return side.bound();
  }

  /**
   * Returns the margin a number of steps after anchoring. It never falls, and starts at 0 if the
   * state is measured. Past {@link Tube#steps} nothing is proven, and it is infinite.
   */
  public double margin(int step) {
    return Tube.at(margins, step, steps);
  }

  /**
   * Returns a copy of the margins from step 0. Past their end the ultimate margin applies, while
   * the promise lasts.
   */
  public double[] margins() {
    return margins.listed().clone();
  }

  /** Returns the margin that holds at every step of the promise. */
  public double ultimateMargin() {
    return margins.ultimate();
  }

  /**
   * Returns how much further inside plans stay, so that a revised estimate of the unmeasured
   * disturbances rarely costs the guarantee. It is 0 without those, and no part of the proof.
   */
  public double cushion() {
    return cushion;
  }

  Schedule schedule() {
    return margins;
  }
}
