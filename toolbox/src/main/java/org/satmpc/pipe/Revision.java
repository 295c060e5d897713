package org.satmpc.pipe;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.control.ControllerSettings;
import org.satmpc.host.Adjustments;
import org.satmpc.host.Zones;
import org.satmpc.model.Plant;
import org.satmpc.plant.Names;
import org.satmpc.text.Text;

/** What a line's tuning and zone make of the settings in force. */
final class Revision {
  private static final List<String> TUNING = List.of("Q", "R", "move", "horizon");

  private final Plant plant;
  private final ControllerSettings before;
  private ControllerSettings after;

  Revision(Plant plant, ControllerSettings before) {
    this.plant = plant;
    this.before = before;
    after = before;
  }

  void readTuning(JsonNode tuning) {
    Fields.requireKeys(tuning, "tuning", TUNING);
    if (tuning.hasNonNull("Q")) {
      after =
          after.withQ(
              Fields.weight(
                  tuning.path("Q"), "tuning.Q", plant.outputs(), Names.outputNoun(plant)));
    }
    if (tuning.hasNonNull("R")) {
      after = after.withR(Fields.weight(tuning.path("R"), "tuning.R", plant.inputs(), "input"));
    }
    if (tuning.hasNonNull("move")) {
      after =
          after.withMove(
              Fields.weight(tuning.path("move"), "tuning.move", plant.inputs(), "input"));
    }
    if (tuning.hasNonNull("horizon")) {
      JsonNode horizon = tuning.path("horizon");
      double steps = horizon.isNumber() ? horizon.asDouble() : Double.NaN;
      Checks.require(
          steps == Math.rint(steps) && steps >= 1 && steps <= Sizes.HORIZON,
          "tuning.horizon must be a whole number from 1 to " + Sizes.HORIZON + ".");
      after = after.withHorizon((int) steps);
    }
  }

  void readZone(JsonNode zone) {
    Fields.requireKeys(zone, "zone", List.of("min", "max"));
    double[] min = side(zone, "min", after.zoneMin());
    double[] max = side(zone, "max", after.zoneMax());
    for (int i = 0; i < min.length; i++) {
      Checks.require(
          Zones.isRange(min[i], max[i]),
          "zone gives "
              + plant.outputNames().get(i)
              + " the min "
              + Text.number(min[i])
              + " and the max "
              + Text.number(max[i])
              + ", between which there is no number.");
    }
    after = after.withZone(min, max);
  }

  private double[] side(JsonNode zone, String name, double[] now) {
    return zone.has(name)
        ? Adjustments.orElse(
            Fields.vector(zone.path(name), "zone." + name, now.length, Names.outputNoun(plant)),
            now)
        : now;
  }

  ControllerSettings settings() {
    return after;
  }

  /** Tells whether the change is one that a running controller cannot make. */
  boolean needsBuild() {
    return after.horizon() != before.horizon()
        || !Arrays.deepEquals(after.q(), before.q())
        || !Arrays.deepEquals(after.r(), before.r())
        || !Arrays.deepEquals(after.move(), before.move())
        || !Arrays.equals(Zones.of(after).outputs(), Zones.of(before).outputs());
  }
}
