package org.satmpc.preview;

import java.util.Arrays;
import org.satmpc.check.Checks;
import org.satmpc.constraint.Zones;
import org.satmpc.control.ControllerSettings;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** Where the outputs' zones stand. */
public final class ZoneSides {
  private final int[] outputs;
  private final double[][] declared;

  /** The lower sides by output, and then the upper ones. */
  private final double[][] sides;

  ZoneSides(Zones zones, ControllerSettings settings) {
    outputs = zones.outputs();
    declared = new double[][] {settings.zoneMin(), settings.zoneMax()};
    sides = Vec.copy(declared);
  }

  void set(double[] min, double[] max) {
    Checks.length("zone.min", min.length, sides[0].length, "output");
    Checks.length("zone.max", max.length, sides[0].length, "output");
    for (int i = 0; i < min.length; i++) {
      double low = Double.isNaN(min[i]) ? sides[0][i] : min[i];
      double high = Double.isNaN(max[i]) ? sides[1][i] : max[i];
      if (!(low <= high && low < Double.POSITIVE_INFINITY && high > Double.NEGATIVE_INFINITY)) {
        throw new InvalidProblemException(
            "The zone of output "
                + (i + 1)
                + " would have min "
                + Text.number(low)
                + " and max "
                + Text.number(high)
                + ".");
      }
      if (!hasZone(i) && (Double.isFinite(low) || Double.isFinite(high))) {
        throw new InvalidProblemException(
            "Output " + (i + 1) + " has no zone to move. Give it one in controller.zone.");
      }
    }
    for (int i : outputs) {
      sides[0][i] = Double.isNaN(min[i]) ? sides[0][i] : min[i];
      sides[1][i] = Double.isNaN(max[i]) ? sides[1][i] : max[i];
    }
  }

  private boolean hasZone(int output) {
    return Arrays.binarySearch(outputs, output) >= 0;
  }

  /** Lists the outputs that have a zone. */
  public int[] outputs() {
    return outputs;
  }

  /** Returns a side of the zone at some place in that list. */
  public double side(int zone, boolean upper) {
    return sides[upper ? 1 : 0][outputs[zone]];
  }

  /** Takes over the zones that both controllers were given alike, as they have moved. */
  void takeOver(ZoneSides other) {
    for (int i : outputs) {
      boolean alike =
          declared[0][i] == other.declared[0][i] && declared[1][i] == other.declared[1][i];
      sides[0][i] = (alike ? other.sides : declared)[0][i];
      sides[1][i] = (alike ? other.sides : declared)[1][i];
    }
  }
}
