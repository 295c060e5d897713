package org.satmpc.identify;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.satmpc.linalg.Vec;

/** The prediction errors of one output's models, and their minimisation. It is thread-safe. */
final class OutputFit {
  private static final int ITERATIONS = 40;

  private final Records records;
  private final double[] readings;
  private final int count;
  private final boolean fromRest;

  /** A change of one parameter leaves the other paths' answers as they were. */
  private final Map<Key, double[][]> answers = new LinkedHashMap<>(16, 0.75f, true);

  private record Key(int signal, ProcessPath path) {}

  /** Prepares to fit an output, whose paths may be taken to be at rest when each stretch begins. */
  OutputFit(Records records, int output, boolean fromRest) {
    this.fromRest = fromRest;
    this.records = records;
    readings = records.joined(stretch -> stretch.outputs()[output]);
    count = records.readings(output);
  }

  /** Returns the answer of a path to its signal, from rest at the start of each stretch. */
  double[] answer(int signal, PathFilter filter) {
    return records.joined(
        stretch -> filter.answer(stretch.signals()[signal], stretch.signals()[signal][0]));
  }

  /**
   * Returns that for a gain of 1, and the answer to a unit step with no delay, which a start
   * scales.
   */
  private double[][] answers(int signal, ProcessPath path) {
    Key key = new Key(signal, path.with(1, path.delay()));
    synchronized (answers) {
      double[][] known = answers.get(key);
      if (known != null) {
        return known;
      }
    }
    double[][] both = {
      answer(signal, new PathFilter(key.path)),
      new PathFilter(path.with(1, 0)).answer(new double[records.stretches().get(0).length()], -1)
    };
    synchronized (answers) {
      answers.put(key, both);
      if (answers.size() > 2 * records.signals().size() + ProcessPath.SIZE) {
        answers.remove(answers.keySet().iterator().next());
      }
    }
    return both;
  }

  /** Returns the readings less what the paths explain. */
  double[] unexplained(OutputModel model) {
    double[] rest = readings.clone();
    for (int j = 0; j < model.paths().size(); j++) {
      ProcessPath path = model.paths().get(j);
      if (path.shape() != ProcessPath.Shape.NONE) {
        double[][] both = answers(j, path);
        Vec.addScaled(-path.gain(), both[0], rest);
        for (int s = 0, first = 0; s < model.stretches(); s++) {
          int length = records.stretches().get(s).length();
          double start = model.starts()[j * model.stretches() + s];
          for (int k = 0; k < length; k++) {
            rest[first + k] -= start * both[1][k];
          }
          first += length;
        }
      }
    }
    return rest;
  }

  private double[] errors(OutputModel model) {
    return model.drift().whiten(unexplained(model), records);
  }

  /** Returns the root of the mean square of the errors. */
  double error(OutputModel model) {
    return Vec.norm(errors(model)) / Math.sqrt(count);
  }

  /** Returns Schwarz's criterion, of which less is better. */
  double score(OutputModel model) {
    return Estimate.score(error(model), count, model.size(count));
  }

  /** Fits the drift, all gains and starts, and the rest of the paths that are chosen. */
  OutputModel refine(OutputModel model, IntPredicate chosen) {
    return model.withParameters(problem(model, chosen).minimise(model.parameters(), ITERATIONS));
  }

  /** Returns models near a fitted one, as {@link LeastSquares#scatter} does. */
  List<OutputModel> scatter(OutputModel model) {
    return problem(model, signal -> true)
        .scatter(model.parameters(), Estimate.DRAWS, Estimate.SHARE)
        .stream()
        .map(model::withParameters)
        .toList();
  }

  private LeastSquares problem(OutputModel model, IntPredicate chosen) {
    double[] low = model.parameters();
    double[] high = low.clone();
    Vec.copy(Drift.LEAST.parameters(), low);
    Vec.copy(Drift.most(model.integrates()).parameters(), high);
    double[] least = ProcessPath.lowerBounds();
    double[] most = ProcessPath.upperBounds(records.stretches().get(0).length());
    for (int j = 0; j < model.paths().size(); j++) {
      boolean[] used = model.paths().get(j).shape().uses();
      for (int i = 0; i < ProcessPath.SIZE + (fromRest ? 0 : model.stretches()); i++) {
        // A start has the bounds of a gain.
        int kind = i < ProcessPath.SIZE ? i : 0;
        if (used[kind] && (kind == 0 || chosen.test(j))) {
          low[model.first(j) + i] = least[kind];
          high[model.first(j) + i] = most[kind];
        }
      }
    }
    return new LeastSquares(parameters -> errors(model.withParameters(parameters)), low, high);
  }
}
