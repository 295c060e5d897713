package org.satmpc.host;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;

/**
 * The inputs of a unit that adjust its controller, in their order: each input's min, their max,
 * their price, and then the min and the max of the declared zones.
 */
final class UnitAdjustments {
  private final Plant plant;
  private final Limits limits;
  private final double[] price;
  private final Zones zones;
  private final int[] zoned;

  UnitAdjustments(Plant plant, Limits limits, ControllerSettings settings) {
    this.plant = plant;
    this.limits = limits;
    price = settings.price();
    zones = Zones.of(settings);
    zoned = zones.outputs();
  }

  /** Returns their names, each with as many underscores after it as keep it from being taken. */
  List<String> names(Set<String> taken) {
    List<String> outputs = Arrays.stream(zoned).mapToObj(plant.outputNames()::get).toList();
    Set<String> seen = new HashSet<>(taken);
    List<String> names = new ArrayList<>();
    for (String suffix : List.of(".min", ".max", ".price", ".zoneMin", ".zoneMax")) {
      for (String signal : suffix.startsWith(".zone") ? outputs : plant.inputNames()) {
        StringBuilder name = new StringBuilder(signal + suffix);
        while (!seen.add(name.toString())) {
          name.append('_');
        }
        names.add(name.toString());
      }
    }
    return names;
  }

  /** Returns their values in the problem. */
  double[] declared() {
    return Stream.of(
            limits.inputMin(),
            limits.inputMax(),
            price,
            Vec.of(zoned.length, k -> zones.min()[zoned[k]]),
            Vec.of(zoned.length, k -> zones.max()[zoned[k]]))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  /** Reads their values from a request, where NaN stands for the problem's, and passes them on. */
  void read(DoubleBuffer request, Adjustments adjustments) {
    double[] min = next(request, limits.inputMin());
    adjustments.setInputLimits(min, next(request, limits.inputMax()));
    adjustments.setPrice(next(request, price));
    double[] zoneMin = nextSide(request, zones.min());
    adjustments.setZones(zoneMin, nextSide(request, zones.max()));
  }

  private static double[] next(DoubleBuffer request, double[] declared) {
    double[] given = new double[declared.length];
    request.get(given);
    return Adjustments.orElse(given, declared);
  }

  private double[] nextSide(DoubleBuffer request, double[] declared) {
    double[] given = declared.clone();
    for (int output : zoned) {
      given[output] = request.get();
    }
    return Adjustments.orElse(given, declared);
  }
}
