package org.satmpc.plant;

import java.util.OptionalInt;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.StateLimit;

/** The limits on single states and outputs, which may move. A side with no limit is infinite. */
public record Boxes(double[] stateMin, double[] stateMax, double[] outputMin, double[] outputMax) {
  public static Boxes of(Plant plant, Limits limits) {
    double none = Double.POSITIVE_INFINITY;
    Boxes boxes =
        new Boxes(
            Vec.filled(plant.states(), -none),
            Vec.filled(plant.states(), none),
            Vec.filled(plant.outputs(), -none),
            Vec.filled(plant.outputs(), none));
    for (StateLimit limit : limits.stateLimits(plant)) {
      boolean output = limit.output().isPresent();
      entry(plant, limit)
          .ifPresent(
              i -> {
                (output ? boxes.outputMin : boxes.stateMin)[i] = limit.min();
                (output ? boxes.outputMax : boxes.stateMax)[i] = limit.max();
              });
    }
    return boxes;
  }

  /** Returns the state or the output that a limit is on; empty for a linear one. */
  public static OptionalInt entry(Plant plant, StateLimit limit) {
    int state = plant.stateNames().indexOf(limit.name());
    return limit.output().isPresent()
            || state < 0
            || limit.row()[state] != 1
            || Vec.norm(limit.row()) != 1
        ? limit.output()
        : OptionalInt.of(state);
  }

  /** Returns some limits with these in place of their own. */
  public Limits in(Limits declared) {
    return declared.withStateBox(stateMin, stateMax).withOutputBox(outputMin, outputMax);
  }

  /** Returns one side of a limit, as it stands here. */
  public double bound(Plant plant, StateLimit limit, boolean upper) {
    double[] side =
        limit.output().isPresent()
            ? (upper ? outputMax : outputMin)
            : (upper ? stateMax : stateMin);
    return entry(plant, limit).stream()
        .mapToDouble(i -> side[i])
        .findFirst()
        .orElse(upper ? limit.max() : limit.min());
  }

  /**
   * Requires that new values for one side limit nothing that was not limited. NaN changes nothing.
   */
  public static void requireMovable(String key, double[] given, double[] declared) {
    for (int i = 0; i < given.length; i++) {
      if (Double.isInfinite(declared[i]) && !Double.isNaN(given[i]) && given[i] != declared[i]) {
        throw new InvalidProblemException(
            key
                + ", entry "
                + (i + 1)
                + ", cannot move: the problem does not limit that side, so the tube has no margin"
                + " for it.");
      }
    }
  }
}
