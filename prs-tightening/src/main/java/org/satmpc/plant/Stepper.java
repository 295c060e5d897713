package org.satmpc.plant;

import org.satmpc.linalg.Sparse;
import org.satmpc.linalg.Vec;

/** Steps a {@link StateSpace} and reads its outputs, without allocating. It is immutable. */
public final class Stepper {
  private final StateSpace space;
  private final Sparse a;
  private final Sparse b;
  private final Sparse e;
  private final Sparse c;
  private final Sparse f;

  public Stepper(StateSpace space) {
    this.space = space;
    a = new Sparse(space.a());
    b = new Sparse(space.b());
    e = new Sparse(space.e());
    c = new Sparse(space.c());
    f = new Sparse(space.f());
  }

  public StateSpace space() {
    return space;
  }

  /** Adds Ap + Bu + E·loads + offset to the next state. */
  public void addStep(double[] p, double[] input, double[] loads, double[] next) {
    Vec.addScaled(1, space.offset(), next);
    a.multiplyAdd(p, next);
    b.multiplyAdd(input, next);
    if (loads.length > 0) {
      e.multiplyAdd(loads, next);
    }
  }

  /** Writes Cp + F·loads + outputOffset. */
  public void outputs(double[] p, double[] loads, double[] out) {
    Vec.copy(space.outputOffset(), out);
    c.multiplyAdd(p, out);
    f.multiplyAdd(loads, out);
  }
}
