package org.satmpc.proof;

import org.satmpc.bound.Schedule;
import org.satmpc.model.StateLimit;

/** One side of a limit, with its margins. */
public final class FaceMargins {
  private final TubeProblem.Side side;
  private final Schedule margins;
  private final int steps;
  private final double cushion;

  FaceMargins(TubeProblem.Side side, Schedule margins, int steps, double cushion) {
    this.cushion = cushion;
    this.steps = steps;
    this.side = side;
    this.margins = margins;
  }

  public String name() {
    return side.name();
  }

  public StateLimit limit() {
    return side.limit();
  }

  public boolean isUpper() {
    return side.upper();
  }

  public double[] row() {
    return side.row();
  }

  public double bound() {
    return side.bound();
  }

  public double margin(int step) {
    return ProvenTube.at(margins, step, steps);
  }

  public double[] margins() {
    return margins.listed().clone();
  }

  public double ultimateMargin() {
    return margins.ultimate();
  }

  public double cushion() {
    return cushion;
  }

  public Schedule schedule() {
    return margins;
  }
}
