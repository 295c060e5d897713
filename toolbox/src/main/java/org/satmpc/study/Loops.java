package org.satmpc.study;

import java.util.Optional;
import org.satmpc.robust.Margins;

/**
 * The margins of a controller's two linear loops.
 *
 * @param onLimits empty if there are no state limits, or the controller has no tube
 */
public record Loops(Margins offLimits, Optional<Margins> onLimits) {
  /** Returns what both bear. */
  public Margins worse() {
    return onLimits.map(offLimits::worse).orElse(offLimits);
  }
}
