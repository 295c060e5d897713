package org.satmpc.host;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;

/**
 * The input limits, prices and zones of a host that samples them at each step, and cannot refuse
 * any. NaN leaves a value as it is, and a min and a max that contradict each other leave both. The
 * controller hears only of changes.
 */
public final class Adjustments {
  private final SafeController safe;
  private double[] price;
  private Zones zones;

  public Adjustments(SafeController safe, ControllerSettings settings) {
    this.safe = safe;
    price = settings.price();
    zones = Zones.of(settings);
  }

  /** Moves the inputs' limits, and returns the inputs for which they were contradictory. */
  public List<Integer> setInputLimits(double[] min, double[] max) {
    MovedLimits now = safe.inputLimits();
    double[] low = now.min();
    double[] high = now.max();
    List<Integer> refused = revise(low, high, min, max, now::leaveRoom);
    MovedLimits moved = now.with(new double[][] {low}, new double[][] {high});
    if (!Arrays.equals(moved.min(), now.min()) || !Arrays.equals(moved.max(), now.max())) {
      safe.setInputLimits(moved);
    }
    return refused;
  }

  public void setPrice(double[] given) {
    double[] next = orElse(given, price);
    if (!Arrays.equals(next, price)) {
      price = next;
      safe.controller().previewPrices(new double[][] {next.clone()});
    }
  }

  /** Moves the declared zones, and returns the outputs for which the sides were contradictory. */
  public List<Integer> setZones(double[] min, double[] max) {
    Zones next = new Zones(zones.min().clone(), zones.max().clone());
    List<Integer> refused =
        revise(next.min(), next.max(), min, max, (i, low, high) -> Zones.isRange(low, high));
    if (!Arrays.equals(next.min(), zones.min()) || !Arrays.equals(next.max(), zones.max())) {
      zones = next;
      next.giveTo(safe.controller());
    }
    return refused;
  }

  /** Returns some values, with others in the place of each NaN. */
  public static double[] orElse(double[] given, double[] others) {
    return Vec.of(others.length, i -> Double.isNaN(given[i]) ? others[i] : given[i]);
  }

  private interface Room {
    boolean between(int entry, double low, double high);
  }

  /** Takes the given pairs that leave room, in place, and lists the others. */
  private static List<Integer> revise(
      double[] low, double[] high, double[] min, double[] max, Room room) {
    double[] from = orElse(min, low);
    double[] to = orElse(max, high);
    List<Integer> refused = new ArrayList<>();
    for (int i = 0; i < low.length; i++) {
      if (room.between(i, from[i], to[i])) {
        low[i] = from[i];
        high[i] = to[i];
      } else {
        refused.add(i);
      }
    }
    return refused;
  }
}
