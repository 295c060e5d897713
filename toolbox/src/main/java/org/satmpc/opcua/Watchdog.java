package org.satmpc.opcua;

import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.OpcUaLink;
import org.satmpc.problem.OpcUaLink.Role;
import org.satmpc.text.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which readings are lost, tells the operator why, and decides whether enough are left to
 * control by. Times are seconds of the loop.
 */
final class Watchdog {
  private static final Logger LOG = LoggerFactory.getLogger(Watchdog.class);

  /** The same fault of a tag that comes and goes is told once in this many seconds. */
  private static final int QUIET_SECONDS = 60;

  /** The tags that the loop uses the values of. */
  private static final List<Role> READ =
      List.of(
          Role.MEASUREMENTS,
          Role.ENABLE,
          Role.INPUTS,
          Role.APPLIED,
          Role.SETPOINT,
          Role.DISTURBANCES,
          Role.INPUT_MIN,
          Role.INPUT_MAX,
          Role.PRICE,
          Role.ZONE_MIN,
          Role.ZONE_MAX);

  private final OpcUaLink link;
  private final Map<String, Watch> watches = new LinkedHashMap<>();
  private boolean tripped;

  /**
   * What a cycle has to go by.
   *
   * @param numbers NaN where a reading is lost
   * @param sufficient false while the PLC is to be in control
   */
  record Readings(Map<Role, double[]> numbers, boolean sufficient) {
    double[] of(Role role) {
      return Objects.requireNonNull(numbers.get(role));
    }

    /** Does the same, with NaN for all entries if the link leaves the role out. */
    double[] of(Role role, int length) {
      return of(role).length > 0 ? of(role) : Vec.filled(length, Double.NaN);
    }
  }

  /** The history of one tag. */
  private final class Watch {
    private final String tag;
    private final Optional<Staleness> staleness;
    private final boolean vital;
    private final Map<String, Double> told = new HashMap<>();
    private double lastGood = Double.NaN;
    private String lastFault = "";
    private boolean lost;
    private boolean toldLost;
    private boolean toldDoubt;

    Watch(String tag) {
      this.tag = tag;
      boolean measured = link.tags(Role.MEASUREMENTS).contains(tag);
      staleness = measured ? Optional.of(new Staleness(link)) : Optional.empty();
      vital = measured || link.tags(Role.ENABLE).contains(tag);
    }

    void take(Sample sample, double now) {
      Optional<String> fault =
          sample.fault().or(() -> staleness.flatMap(check -> check.judge(sample, now)));
      if (fault.isPresent()) {
        lose(fault.get(), now);
      } else {
        keep(now);
      }
    }

    private void lose(String fault, double now) {
      boolean news = !toldLost || !fault.equals(lastFault);
      if (news && now - told.getOrDefault(fault, Double.NEGATIVE_INFINITY) >= QUIET_SECONDS) {
        LOG.warn("The reading of {} is lost: {}.", tag, fault);
        told.put(fault, now);
        toldLost = true;
      }
      lost = true;
      lastFault = fault;
    }

    private void keep(double now) {
      if (toldLost) {
        LOG.warn("The reading of {} is good again.", tag);
      }
      if (!toldDoubt && staleness.filter(check -> check.isInDoubt(now)).isPresent()) {
        LOG.warn(
            "{} does not change, and the server does not renew its time stamp. It is taken to be"
                + " steady. Set frozenAfter if it would have to move.",
            tag);
        toldDoubt = true;
      }
      lost = false;
      toldLost = false;
      lastGood = now;
    }

    boolean isOut(double now) {
      return vital && (Double.isNaN(lastGood) || now - lastGood > link.maxOutage());
    }

    String outage() {
      return tag
          + (Double.isNaN(lastGood)
              ? " has had no good reading yet"
              : " has been lost for over maxOutage, " + Text.number(link.maxOutage()) + " s")
          + ": "
          + lastFault;
    }
  }

  Watchdog(OpcUaLink link) {
    this.link = link;
  }

  Readings check(Map<String, Sample> samples, double now) {
    READ.stream()
        .flatMap(role -> link.tags(role).stream())
        .filter(samples::containsKey)
        .distinct()
        .forEach(
            tag ->
                watches
                    .computeIfAbsent(tag, Watch::new)
                    .take(Objects.requireNonNull(samples.get(tag)), now));
    List<Watch> out = watches.values().stream().filter(watch -> watch.isOut(now)).toList();
    if (!tripped && !out.isEmpty()) {
      LOG.warn(
          "No input and no heartbeat is written, so that the PLC takes over. {}.",
          out.stream().map(Watch::outage).collect(Collectors.joining(". ")));
    } else if (tripped && out.isEmpty()) {
      LOG.warn("The readings are good, and the loop takes up control.");
    }
    tripped = !out.isEmpty();
    Map<Role, double[]> numbers = new EnumMap<>(Role.class);
    for (Role role : READ) {
      numbers.put(
          role, link.tags(role).stream().mapToDouble(tag -> number(role, tag, samples)).toArray());
    }
    return new Readings(numbers, !tripped);
  }

  /** A tag that serves twice is stale only as a measurement. */
  private double number(Role role, String tag, Map<String, Sample> samples) {
    Sample sample = samples.get(tag);
    return sample == null
            || (role == Role.MEASUREMENTS && Objects.requireNonNull(watches.get(tag)).lost)
        ? Double.NaN
        : sample.number();
  }

  /** Returns each tag that has ever been lost, with the last reason. */
  Map<String, String> faults() {
    Map<String, String> faults = new LinkedHashMap<>();
    watches.values().stream()
        .filter(watch -> !watch.lastFault.isEmpty())
        .forEach(watch -> faults.put(watch.tag, watch.lastFault));
    return Collections.unmodifiableMap(faults);
  }
}
