package org.satmpc.host;

import java.util.stream.IntStream;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;

/** The sides of each output's zone. An output with two infinite sides has none. */
public record Zones(double[] min, double[] max) {
  public static Zones of(ControllerSettings settings) {
    return new Zones(settings.zoneMin(), settings.zoneMax());
  }

  /** Tells whether two sides make a range that a number can lie in. */
  public static boolean isRange(double min, double max) {
    return min <= max && min < Double.POSITIVE_INFINITY && max > Double.NEGATIVE_INFINITY;
  }

  public boolean has(int output) {
    return Double.isFinite(min[output]) || Double.isFinite(max[output]);
  }

  /** Lists the outputs that have a zone. */
  public int[] outputs() {
    return IntStream.range(0, min.length).filter(this::has).toArray();
  }

  /** Moves the zones of a controller that was built with zones on the same outputs. */
  public void giveTo(Controller controller) {
    controller.setZone(zoned(min), zoned(max));
  }

  private double[] zoned(double[] side) {
    return Vec.of(side.length, i -> has(i) ? side[i] : Double.NaN);
  }
}
