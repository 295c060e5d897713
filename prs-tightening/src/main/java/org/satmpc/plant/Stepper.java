package org.satmpc.plant;

import org.satmpc.linalg.Banded;
import org.satmpc.linalg.Vec;

/** Steps a {@link StateSpace} and reads its outputs, without allocating. It is immutable. */
public final class Stepper {
  private final StateSpace space;
  private final Banded a;
  private final Banded b;
  private final Banded e;
  private final Banded c;
  private final Banded f;

  public Stepper(StateSpace space) {
    this.space = space;
    a = new Banded(space.a());
    b = new Banded(space.b());
    e = new Banded(space.e());
    c = new Banded(space.c());
    f = new Banded(space.f());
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
