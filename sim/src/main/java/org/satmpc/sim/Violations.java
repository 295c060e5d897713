package org.satmpc.sim;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.Risk;
import org.satmpc.model.StateLimit;

/** Counts, for each step, the runs that break the limits: any limit, or each face by itself. */
final class Violations {
  private static final int MAX_COUNTERS = 50_000_000;

  private final double[][] rows;

  /** The output that each limit is on, or −1. */
  private final int[] outputs;

  private final Plant names;
  private final List<String> order;

  /** The counters for one step: 1 under joint risk, else two for each limit. */
  private final int perStep;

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

    perStep = limits.risk() == Risk.JOINT || all.isEmpty() ? 1 : 2 * all.size();
    Checks.require(
        (long) perStep * steps <= MAX_COUNTERS,
        "simulation.steps times the number of faces may be at most "
            + MAX_COUNTERS
            + " under limits.risk: each.");
    events =
        steps
            * (perStep == 1
                ? 1
                : (int)
                    all.stream()
                        .flatMapToDouble(limit -> DoubleStream.of(limit.min(), limit.max()))
                        .filter(Double::isFinite)
                        .count());
    counts = new AtomicIntegerArray(perStep * steps);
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
    for (int i = 0; i < rows.length; i++) {
      double value = outputs[i] < 0 ? Vec.dot(rows[i], state) : output[outputs[i]];
      if (!(value <= max[i] && value >= min[i])) {
        if (perStep == 1) {
          counts.incrementAndGet(step);
          return;
        }
        counts.incrementAndGet(step * perStep + 2 * i + (value > max[i] ? 0 : 1));
      }
    }
  }

  /** Returns the count at a step, on its worst face. */
  int at(int step) {
    int worst = 0;
    for (int i = 0; i < perStep; i++) {
      worst = Math.max(worst, counts.get(step * perStep + i));
    }
    return worst;
  }

  /** Returns how many counts the worst one was chosen from. */
  int events() {
    return events;
  }
}
