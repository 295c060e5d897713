package org.satmpc.opcua;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.satmpc.control.Status;
import org.satmpc.host.Adjustments;
import org.satmpc.host.MovedLimits;
import org.satmpc.host.SafeController;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.problem.OpcUaLink;
import org.satmpc.problem.OpcUaLink.Role;
import org.satmpc.problem.ProblemSpec;

/**
 * What one cycle makes of the tags that it has read: a step of the controller, and the tags to
 * write.
 */
final class Cycle {
  /** An input within this share of the command is the command, as a Float holds it. */
  private static final double ROUNDING = 2.5e-7;

  /** Of the cycles that were missed, the controller is stepped through at most this many. */
  private static final int MOST_MISSED = 1000;

  private static final int HEARTBEAT_PERIOD = 32768;

  private static final String NO_MEASUREMENT = "no-measurement";

  private final OpcUaLink link;
  private final SafeController safe;
  private final Plant plant;
  private final Adjustments adjustments;
  private final double[] rate;
  private final double[] setpoint;
  private final double[] noReading;

  /** What the controller returned last, and where the actuator stands; NaN before that is known. */
  private double[] commanded;

  private double[] standing;

  /** Whether the last cycle's inputs were all written and accepted. */
  private boolean inControl;

  private boolean refused;
  private boolean stepped;
  private long beats;

  /**
   * What a cycle did.
   *
   * @param before the input that was applied since the last cycle
   * @param able whether it had what it needs to control, and so gave a heartbeat
   * @param warnings about readings that contradict each other
   * @param writes by tag; no inputs unless the controller is enabled
   */
  record Outcome(
      double[] before,
      Status status,
      boolean guaranteed,
      boolean able,
      List<String> warnings,
      Map<String, Double> writes) {}

  Cycle(OpcUaLink link, ProblemSpec problem, SafeController safe) {
    this.link = link;
    this.safe = safe;
    plant = problem.plant();
    adjustments = new Adjustments(safe, problem.settings());
    rate = problem.limits().inputRate();
    setpoint = problem.settings().setpoint();
    noReading = Vec.filled(problem.readingNames().size(), Double.NaN);
    commanded = Vec.filled(rate.length, Double.NaN);
    standing = commanded;
  }

  /**
   * Takes the step.
   *
   * @param missed the cycles since the last that were not run
   * @param blind whether the connection was lost in those, so that another may have moved the
   *     inputs
   */
  Outcome run(
      Watchdog.Readings readings,
      Function<String, TagType> types,
      Rounding rounding,
      long missed,
      boolean blind) {
    double[] applied =
        readings.of(Role.APPLIED).length > 0
            ? readings.of(Role.APPLIED)
            : inControl && !blind ? standing : readings.of(Role.INPUTS);
    for (long k = 0; stepped && k < Math.min(missed, MOST_MISSED); k++) {
      follow(applied);
      commanded = safe.step(noReading).input();
    }
    if (blind && stepped) {
      safe.setApplied(Vec.filled(applied.length, Double.NaN));
      commanded = Vec.filled(applied.length, Double.NaN);
    }
    follow(applied);
    double[] wanted = readings.of(Role.SETPOINT);
    IntStream.range(0, wanted.length)
        .filter(i -> !Double.isNaN(wanted[i]))
        .forEach(i -> setpoint[i] = wanted[i]);
    safe.controller().setSetpoint(setpoint);
    safe.controller().setDisturbance(readings.of(Role.DISTURBANCES));
    List<String> warnings = adjust(readings);
    MovedLimits limits = safe.inputLimits();
    SafeController.Step step = safe.step(readings.of(Role.MEASUREMENTS));
    stepped = true;
    commanded = step.input();
    // An input whose place has never been read has nothing for its rate limit to count from.
    double[] from = Vec.of(rate.length, i -> Double.isNaN(applied[i]) ? standing[i] : applied[i]);
    boolean able =
        readings.sufficient()
            && IntStream.range(0, rate.length)
                .allMatch(i -> Double.isInfinite(rate[i]) || !Double.isNaN(from[i]));
    inControl =
        able
            && Arrays.stream(readings.of(Role.ENABLE))
                .allMatch(flag -> flag != 0 && !Double.isNaN(flag));
    standing = inControl ? rounding.round(commanded, from, limits.min(), limits.max()) : from;
    Optional<String> reason = step.reason();
    if (inControl && !isCommand(standing)) {
      reason = safe.replace(standing);
      commanded = standing;
    }
    if (!readings.sufficient() && !Vec.isFinite(readings.of(Role.MEASUREMENTS))) {
      reason = Optional.of(NO_MEASUREMENT);
    } else if (!inControl || refused) {
      reason = Optional.of(SafeController.NOT_APPLIED);
    }
    SafeController.Step done = new SafeController.Step(standing, step.status(), reason);
    boolean guaranteed = done.guaranteed();
    Map<String, Double> writes = new LinkedHashMap<>();
    IntStream.range(0, inControl ? rate.length : 0)
        .forEach(i -> writes.put(link.tags(Role.INPUTS).get(i), standing[i]));
    link.tags(Role.GUARANTEED).forEach(tag -> writes.put(tag, guaranteed ? 1.0 : 0.0));
    link.tags(Role.REASON).forEach(tag -> writes.put(tag, (double) done.reasonCode()));
    link.tags(Role.MARGIN_SCALE)
        .forEach(
            tag ->
                writes.put(
                    tag,
                    types
                        .apply(tag)
                        .nearest(safe.controller().marginScale(), 1, Double.MAX_VALUE)));
    if (able) {
      beats++;
      link.tags(Role.HEARTBEAT)
          .forEach(
              tag -> writes.put(tag, beats % Math.min(HEARTBEAT_PERIOD, types.apply(tag).max + 1)));
    }
    refused = false;
    return new Outcome(applied, step.status(), guaranteed, able, warnings, writes);
  }

  /** Passes on the limits, prices and zones, and says which were contradictory. */
  private List<String> adjust(Watchdog.Readings readings) {
    int inputs = plant.inputs();
    int outputs = plant.outputs();
    List<String> warnings = new ArrayList<>();
    for (int i :
        adjustments.setInputLimits(
            readings.of(Role.INPUT_MIN, inputs), readings.of(Role.INPUT_MAX, inputs))) {
      warnings.add(
          "inputMin and inputMax leave "
              + plant.inputNames().get(i)
              + " no value that it can take. Its last limits stay.");
    }
    adjustments.setPrice(readings.of(Role.PRICE, inputs));
    for (int i :
        adjustments.setZones(
            readings.of(Role.ZONE_MIN, outputs), readings.of(Role.ZONE_MAX, outputs))) {
      warnings.add(
          "zoneMin is above zoneMax for " + plant.outputNames().get(i) + ". Its last zone stays.");
    }
    return warnings;
  }

  private boolean isCommand(double[] input) {
    return IntStream.range(0, input.length)
        .allMatch(
            i ->
                Math.abs(input[i] - commanded[i])
                    <= ROUNDING * Math.abs(commanded[i]) + Float.MIN_NORMAL);
  }

  private void follow(double[] applied) {
    if (!isCommand(applied)) {
      safe.setApplied(applied);
    }
  }

  /**
   * Notes that an input of the last cycle was not taken, so that the next reads where it stands.
   */
  void refused() {
    inControl = false;
    refused = true;
  }
}
