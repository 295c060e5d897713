package org.satmpc.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.study.Study;
import org.satmpc.study.Trace;
import org.satmpc.tube.Face;
import org.satmpc.tube.Tube;

/**
 * How near some runs come to one side of a limit.
 *
 * @param bound the limit at each kept step
 * @param median the least distance of the median run; negative beyond the limit
 * @param nearest that of any run
 */
record Approach(Face face, double[] bound, double median, double nearest) {
  /** A limit is approached within this many of its margins. */
  private static final double NEAR = 3;

  /** Lists every side, the nearest for its margin first. */
  static List<Approach> all(Study study, Trace trace) {
    return study.tube().faces().stream()
        .map(face -> of(study.problem(), face, trace))
        .sorted(Comparator.comparingDouble(one -> one.nearest / one.margin()))
        .toList();
  }

  static Approach of(ProblemSpec problem, Face face, Trace trace) {
    double sign = face.isUpper() ? 1 : -1;
    // A limit that is set at a step applies to the state after it.
    double[] bound =
        Vec.of(
            trace.steps().length,
            k ->
                Optional.ofNullable(
                        problem.simulation().schedules().limits().floorEntry(trace.steps()[k] - 1))
                    .map(
                        entry ->
                            entry.getValue().bound(problem.plant(), face.limit(), face.isUpper()))
                    .orElse(sign * face.bound()));
    DoubleUnaryOperator least =
        percent -> {
          double[] values = trace.percentile(quantity(face), percent);
          return IntStream.range(0, bound.length)
              .mapToDouble(k -> sign * (bound[k] - values[k]))
              .filter(gap -> !Double.isNaN(gap))
              .min()
              .orElse(Double.POSITIVE_INFINITY);
        };
    return new Approach(face, bound, least.applyAsDouble(50), least.applyAsDouble(50 + 50 * sign));
  }

  /** Returns what a limit is about. */
  static ToDoubleFunction<Trace.Sample> quantity(Face face) {
    return sample -> Trace.valueOf(face.limit(), sample.state(), sample.output());
  }

  /** Returns 1 for an upper side, and −1 for a lower one. */
  double sign() {
    return face.isUpper() ? 1 : -1;
  }

  /** Returns all that plans keep from the limit. */
  double margin() {
    return face.ultimateMargin() + face.cushion();
  }

  boolean isNear() {
    return nearest <= NEAR * margin();
  }

  boolean moves() {
    return Arrays.stream(bound).anyMatch(value -> value != bound[0]);
  }

  /** Returns the limit less its margin at each kept step. Past its steps, a tube is renewed. */
  double[] tightened(Tube tube, int[] steps) {
    return Vec.of(
        steps.length,
        k ->
            bound[k]
                - sign() * face.margin(Math.min(tube.steps().orElse(Integer.MAX_VALUE), steps[k])));
  }
}
