package org.satmpc.bound;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Risk;
import org.satmpc.model.StateLimit;

/**
 * The events that have an ε. Each side of each limit is an event by itself, but for those that are
 * under joint risk, which together are one.
 */
public final class Exits {
  private final int[] events;
  private final double[] violations;

  public Exits(List<StateLimit> all, Limits limits) {
    events = new int[2 * all.size()];
    double[] chances = Vec.filled(events.length + 1, limits.violation());
    int count = 0;
    int joint = -1;
    for (int face = 0; face < events.length; face++) {
      OptionalDouble own = all.get(face / 2).violation();
      if (own.isEmpty() && limits.risk() == Risk.JOINT) {
        joint = joint < 0 ? count++ : joint;
        events[face] = joint;
      } else {
        chances[count] = own.orElse(limits.violation());
        events[face] = count++;
      }
    }
    violations = Arrays.copyOf(chances, Math.max(1, count));
  }

  /** Returns the number of events, which is 1 with no limits. */
  public int count() {
    return violations.length;
  }

  /** Returns the event that one side of a limit belongs to. */
  public int of(int limit, boolean upper) {
    return events[2 * limit + (upper ? 0 : 1)];
  }

  /** Returns an event's ε. */
  public double violation(int event) {
    return violations[event];
  }
}
