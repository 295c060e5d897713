package org.satmpc.problem;

import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.control.Controller;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.Boxes;

/**
 * What changes during a run, by the step, counted from 0, at which it takes over.
 *
 * @param measured with an entry for step 0, if the plant has measured disturbances
 * @param limits with an entry for step 0, if a limit on a state or an output moves
 * @param inputLimits likewise for the inputs
 * @param prices with an entry for step 0, if any price changes
 * @param preview whether the controller is shown it all ahead, but for the unmeasured disturbances
 */
public record Schedules(
    NavigableMap<Integer, double[]> setpoints,
    NavigableMap<Integer, double[]> unmeasured,
    NavigableMap<Integer, double[]> measured,
    NavigableMap<Integer, Boxes> limits,
    NavigableMap<Integer, Range> inputLimits,
    NavigableMap<Integer, double[]> prices,
    boolean preview) {

  /** The inputs' limits. A min may equal its max. */
  public record Range(double[] min, double[] max) {}

  public Schedules withoutPrices() {
    return new Schedules(
        setpoints, unmeasured, measured, limits, inputLimits, new TreeMap<>(), preview);
  }

  /** Returns the first step at which a load jumps without the controller being told. */
  public OptionalInt firstJump() {
    return unmeasured.entrySet().stream()
        .filter(entry -> Vec.maxAbs(entry.getValue()) > 0)
        .mapToInt(Map.Entry::getKey)
        .findFirst();
  }

  /** Lists step 0, and the steps at which something changes that the controller is told. */
  public NavigableSet<Integer> changes() {
    return Stream.of(
            Set.of(0),
            setpoints.keySet(),
            measured.keySet(),
            limits.keySet(),
            inputLimits.keySet(),
            prices.keySet())
        .flatMap(Set::stream)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /**
   * Tells a controller the values of some steps from one on, given the set-point before any change.
   */
  public void tell(Controller controller, double[] firstSetpoint, int step, int rows) {
    if (!setpoints.isEmpty()) {
      controller.previewSetpoints(
          IntStream.range(step, step + rows)
              .mapToObj(setpoints::floorEntry)
              .map(entry -> entry == null ? firstSetpoint : entry.getValue())
              .toArray(double[][]::new));
    }
    if (!measured.isEmpty()) {
      controller.previewDisturbances(ahead(measured, values -> values, step, rows));
    }
    if (!limits.isEmpty()) {
      controller.setStateLimits(
          ahead(limits, Boxes::stateMin, step, rows), ahead(limits, Boxes::stateMax, step, rows));
      controller.setOutputLimits(
          ahead(limits, Boxes::outputMin, step, rows), ahead(limits, Boxes::outputMax, step, rows));
    }
    if (!inputLimits.isEmpty()) {
      controller.setInputLimits(
          ahead(inputLimits, Range::min, step, rows), ahead(inputLimits, Range::max, step, rows));
    }
    if (!prices.isEmpty()) {
      controller.previewPrices(ahead(prices, price -> price, step, rows));
    }
  }

  private static <T> double[][] ahead(
      NavigableMap<Integer, T> schedule, Function<T, double[]> part, int step, int rows) {
    return IntStream.range(step, step + rows)
        .mapToObj(k -> part.apply(Objects.requireNonNull(schedule.floorEntry(k)).getValue()))
        .toArray(double[][]::new);
  }
}
