package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.identify.ProcessPath.Shape;
import org.satmpc.linalg.Vec;

/**
 * Chooses the shape of each path into one output. It takes the paths in turn, tries each shape from
 * a few starts, and keeps what Schwarz's criterion prefers.
 */
final class PathSearch {
  private final Records records;
  private final OutputFit fit;
  private final int inputs;
  private final Predicate<Shape> allowed;

  /** Prepares a search among some shapes. */
  PathSearch(Records records, OutputFit fit, Predicate<Shape> allowed, int inputs) {
    this.inputs = inputs;
    this.records = records;
    this.fit = fit;
    this.allowed = allowed;
  }

  OutputModel best() {
    // A path shows clearly only once the others are roughly known.
    return after(records.signals().size() > 1 ? 3 : 2);
  }

  /** Returns the model after some sweeps over the paths. The first tries only simple shapes. */
  OutputModel after(int sweeps) {
    int signals = records.signals().size();
    OutputModel model =
        new OutputModel(
            Collections.nCopies(signals, ProcessPath.NONE),
            Drift.SLOW,
            new double[signals * records.stretches().size()]);
    model = fit.refine(model, signal -> true);
    int[] moving =
        IntStream.range(0, signals).filter(j -> records.signals().get(j).moves()).toArray();
    for (int sweep = 0; sweep < sweeps; sweep++) {
      for (int signal : moving) {
        model = improve(model, signal, sweep < 2 ? simple(model, signal) : List.of());
        if (sweep > 0) {
          model = improve(model, signal, variants(model.paths().get(signal)));
        }
        model = fit.refine(model, any -> true);
      }
    }
    return model;
  }

  private OutputModel improve(OutputModel model, int signal, List<ProcessPath> starts) {
    Stream<OutputModel> tried =
        starts.stream()
            .filter(path -> path.shape() == Shape.NONE || allowed.test(path.shape()))
            .map(
                path ->
                    fit.refine(
                        model.with(signal, path).with(restart(model, signal)),
                        chosen -> chosen == signal));
    return Stream.concat(Stream.of(model), tried)
        .min(Comparator.comparing(this::isIdle).thenComparingDouble(fit::score))
        .orElseThrow();
  }

  /** The user says that the inputs move the output. How surely is for its uncertainty to tell. */
  private boolean isIdle(OutputModel model) {
    return model.paths().subList(0, inputs).stream().allMatch(path -> path.shape() == Shape.NONE);
  }

  /** A drift that has stood in for a missing path is a poor start. */
  private static Drift restart(OutputModel model, int signal) {
    return model.paths().get(signal).shape() == Shape.NONE ? Drift.SLOW : model.drift();
  }

  /** Returns the best lag, oscillation and integrator of a grid, each at its best dead time. */
  private List<ProcessPath> simple(OutputModel model, int signal) {
    double[] unexplained = fit.unexplained(model.with(signal, ProcessPath.NONE));
    int rows = records.stretches().get(0).length();
    List<List<ProcessPath>> families =
        List.of(
            DoubleStream.iterate(0.5, lag -> lag < rows / 2.0, lag -> 2.5 * lag)
                .mapToObj(lag -> new ProcessPath(Shape.LAG, 1, 0, lag, 1, 1, 0))
                .toList(),
            DoubleStream.iterate(0.7, time -> time < rows / 20.0, time -> 1.6 * time)
                .mapToObj(time -> new ProcessPath(Shape.PAIR, 1, 0, 1, time, 0.3, 0))
                .toList(),
            List.of(new ProcessPath(Shape.INTEGRATOR, 1, 0, 1, 1, 1, 0)));
    List<ProcessPath> starts = new ArrayList<>();
    for (Drift drift : List.of(Drift.SLOW, new Drift(0.8, 0.13, 0.9))) {
      double[] target = drift.whiten(unexplained.clone(), records);
      for (List<ProcessPath> family : families) {
        family.stream()
            .filter(path -> allowed.test(path.shape()))
            .map(path -> match(path, signal, drift, target))
            .max(Comparator.comparingDouble(Match::explained))
            .map(Match::path)
            .filter(
                path ->
                    starts.stream()
                        .noneMatch(
                            known ->
                                known.with(0, 0).equals(path.with(0, 0))
                                    && Math.abs(known.delay() - path.delay()) <= 2))
            .ifPresent(starts::add);
      }
    }
    return starts;
  }

  private record Match(ProcessPath path, double explained) {}

  /** A dead time only shifts the answer, so one correlation tries them all. */
  private Match match(ProcessPath path, int signal, Drift drift, double[] target) {
    double[] answer = drift.whiten(fit.answer(signal, new PathFilter(path)), records);
    double energy = Vec.dot(answer, answer) + 1e-100;
    Match best = new Match(path.with(0, 0), 0);
    for (int delay = 0;
        delay <= ProcessPath.longestDelay(records.stretches().get(0).length());
        delay++) {
      double product = Vec.dot(Arrays.copyOfRange(target, delay, target.length), answer);
      if (product * product / energy > best.explained) {
        best = new Match(path.with(product / energy, delay), product * product / energy);
      }
    }
    return best;
  }

  /** Returns a model of one path with the best shape of some order, if there is such a shape. */
  OutputModel ofOrder(OutputModel model, int order) {
    return variants(model.paths().get(0)).stream()
        .filter(path -> path.shape().order() == order)
        .map(path -> fit.refine(model.with(0, path), signal -> true))
        .min(Comparator.comparingDouble(fit::score))
        .orElse(model);
  }

  /**
   * Returns other shapes that answer much as a path does. A lag or a zero can pass for dead time.
   */
  private static List<ProcessPath> variants(ProcessPath path) {
    Shape shape = path.shape();
    if (shape == Shape.NONE) {
      return List.of();
    }
    double gain = path.gain();
    double delay = path.delay();
    double fast = 0.4 + delay / 3;
    double shorter = Math.max(0, delay - fast);
    if (shape.integrates) {
      return List.of(
          ProcessPath.NONE,
          new ProcessPath(Shape.INTEGRATOR, gain, delay, 1, 1, 1, 0),
          new ProcessPath(Shape.INTEGRATOR_AND_LAG, gain, shorter, fast, 1, 1, 0));
    }
    double slow = path.slowness();
    ProcessPath second = shape.hasPair ? path : pair(Shape.PAIR, gain, shorter, slow, fast, 0);
    return List.of(
        ProcessPath.NONE,
        new ProcessPath(Shape.LAG, gain, delay, slow, 1, 1, 0),
        new ProcessPath(Shape.PAIR, gain, second.delay(), 1, second.pair(), second.damping(), 0),
        new ProcessPath(
            Shape.PAIR_AND_LAG,
            gain,
            Math.max(0, second.delay() - fast),
            fast,
            second.pair(),
            second.damping(),
            0),
        new ProcessPath(
            Shape.PAIR_AND_LEAD,
            gain,
            delay / 4,
            1,
            second.pair(),
            second.damping(),
            -Math.min(1, fast / slow)),
        pair(Shape.PAIR_AND_LEAD, 1.3 * gain, delay, 5 * slow, slow, 0.65));
  }

  private static ProcessPath pair(
      Shape shape, double gain, double delay, double slow, double fast, double lead) {
    double time = Math.sqrt(slow * fast);
    return new ProcessPath(shape, gain, delay, 1, time, (slow + fast) / (2 * time), lead);
  }
}
