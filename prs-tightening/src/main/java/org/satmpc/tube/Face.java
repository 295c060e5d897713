package org.satmpc.tube;

import org.satmpc.model.StateLimit;
import org.satmpc.proof.FaceMargins;

/** One side of a state limit, row·x ≤ bound, with the margin that the tube needs from it. */
public final class Face {
  private final FaceMargins face;

  Face(FaceMargins face) {
    this.face = face;
  }

  /** Returns the limit's name followed by "max" or "min". */
  public String name() {
    return face.name();
  }

  /** Returns the limit of which this is a side. */
  public StateLimit limit() {
    return face.limit();
  }

  /** Tells whether this is the limit's upper side. The lower has its row and bound negated. */
  public boolean isUpper() {
    return face.isUpper();
  }

  /** Returns a copy of the row, unscaled. */
  public double[] row() {
    return face.row();
  }

  /** Returns the bound on row·x or, for an output, on the whole output. */
  public double bound() {
    return face.bound();
  }

  /**
   * Returns the margin a number of steps after anchoring. It never falls, and starts at 0 if the
   * state is measured. Past {@link Tube#steps} nothing is proven, and it is infinite.
   *
   * @param step the tube's age in steps, from 0; the margin is in the unit of {@link #bound}
   */
  public double margin(int step) {
    return face.margin(step);
  }

  /**
   * Returns a copy of the margins from step 0. Past their end the ultimate margin applies, while
   * the promise lasts.
   */
  public double[] margins() {
    return face.margins();
  }

  /** Returns the margin that holds at every step of the promise. */
  public double ultimateMargin() {
    return face.ultimateMargin();
  }

  /**
   * Returns how much further inside plans stay, so that a revised estimate of the unmeasured
   * disturbances rarely costs the guarantee. It is 0 without those, and no part of the proof.
   */
  public double cushion() {
    return face.cushion();
  }
}
