package org.satmpc.sim;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.satmpc.bound.Exits;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.StateLimit;

/**
 * Counts, for each step, the runs that break the limits: any of those under joint risk, and each
 * other face by itself.
 */
final class Violations {
  private static final int MAX_COUNTERS = 50_000_000;

  private final double[][] rows;

  /** The output that each limit is on, or −1. */
  private final int[] outputs;

  private final Plant names;
  private final List<String> order;

  private final Exits exits;

  /** The counters for one step. */
  private final int perStep;

  private final List<Group> groups = new ArrayList<>();
  private final boolean mixed;

  private final int events;
  private final AtomicIntegerArray counts;

  Violations(Limits limits, World.Run sample, int steps) {
    int states = sample.state().length;
    // The limits need a plant only for its sizes and names.
    names =
        Plant.discrete(new double[states][states], new double[states][limits.inputMin().length])
            .withOutputs(new double[sample.output().length][states]);
    List<StateLimit> all = limits.stateLimits(names);
    order = all.stream().map(Violations::key).toList();
    outputs = all.stream().mapToInt(limit -> limit.output().orElse(-1)).toArray();
    rows = all.stream().map(StateLimit::row).toArray(double[][]::new);

    exits = new Exits(all, limits);
    perStep = exits.count();
    Checks.require(
        (long) perStep * steps <= MAX_COUNTERS,
        "simulation.steps times the number of faces may be at most "
            + MAX_COUNTERS
            + " under limits.risk: each, or where limits have their own violation.");
    List<Integer> others = new ArrayList<>();
    BitSet limited = new BitSet();
    for (int i = 0; i < all.size(); i++) {
      if (Double.isFinite(all.get(i).max())) {
        limited.set(exits.of(i, true));
      }
      if (Double.isFinite(all.get(i).min())) {
        limited.set(exits.of(i, false));
      }
      OptionalDouble own = all.get(i).violation();
      if (own.isPresent()) {
        groups.add(new Group(own.getAsDouble(), countersOf(List.of(i))));
      } else {
        others.add(i);
      }
    }
    mixed = !groups.isEmpty();
    if (!others.isEmpty() || !mixed) {
      groups.add(new Group(limits.violation(), all.isEmpty() ? new int[1] : countersOf(others)));
    }
    events = steps * Math.max(1, limited.cardinality());
    counts = new AtomicIntegerArray(perStep * steps);
  }

  /** What gets one verdict: a limit with an ε of its own, or all the others. */
  record Group(double violation, int[] counters) {}

  private int[] countersOf(List<Integer> limits) {
    return limits.stream()
        .flatMapToInt(i -> IntStream.of(exits.of(i, true), exits.of(i, false)))
        .distinct()
        .toArray();
  }

  boolean hasLimits() {
    return rows.length > 0;
  }

  /** Lists the limits with an ε of their own, and then the others if there are any. */
  List<Group> groups() {
    return groups;
  }

  /** Tells whether any limit has an ε of its own. */
  boolean isMixed() {
    return mixed;
  }

  private static String key(StateLimit limit) {
    return limit.name() + limit.output();
  }

  /** Where each of the world's limits stands. */
  record Bounds(Limits limits, double[] min, double[] max) {}

  /** Finds that in limits that may have moved. */
  Bounds boundsIn(Limits moved) {
    Map<String, Deque<StateLimit>> known =
        moved.stateLimits(names).stream()
            .collect(
                Collectors.groupingBy(Violations::key, Collectors.toCollection(ArrayDeque::new)));
    List<Optional<StateLimit>> found =
        order.stream().map(key -> Optional.ofNullable(known.get(key)).map(Deque::poll)).toList();
    return new Bounds(
        moved,
        found.stream()
            .mapToDouble(limit -> limit.map(StateLimit::min).orElse(Double.NEGATIVE_INFINITY))
            .toArray(),
        found.stream()
            .mapToDouble(limit -> limit.map(StateLimit::max).orElse(Double.POSITIVE_INFINITY))
            .toArray());
  }

  /** Tells whether any limit is on an output. */
  boolean needsOutputs() {
    return Arrays.stream(outputs).anyMatch(output -> output >= 0);
  }

  /** Records the state that a step led to. One that is not a number breaks every limit. */
  void record(int step, double[] state, double[] output, Bounds bounds) {
    double[] min = bounds.min;
    double[] max = bounds.max;
    // Only the joint event can come twice.
    boolean jointCounted = false;
    for (int i = 0; i < rows.length; i++) {
      double value = outputs[i] < 0 ? Vec.dot(rows[i], state) : output[outputs[i]];
      if (!(value <= max[i] && value >= min[i])) {
        boolean joint = exits.of(i, true) == exits.of(i, false);

        if (!(joint && jointCounted)) {
          counts.incrementAndGet(step * perStep + exits.of(i, value > max[i]));
        }
        jointCounted |= joint;
      }
    }
  }

  /** Returns the count at a step, on a group's worst face. */
  int at(int step, Group group) {
    int worst = 0;
    for (int counter : group.counters) {
      worst = Math.max(worst, counts.get(step * perStep + counter));
    }
    return worst;
  }

  /** Returns how many counts the worst one was chosen from, in all groups. */
  int events() {
    return events;
  }
}
