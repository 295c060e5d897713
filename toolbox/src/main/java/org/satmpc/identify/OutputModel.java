package org.satmpc.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;

/**
 * One output as the sum of its paths and a drift.
 *
 * @param starts by path and then by stretch: how far the path was from rest when the stretch began
 */
record OutputModel(List<ProcessPath> paths, Drift drift, double[] starts) {

  /** Takes the drift's parameters, and then those of each path with its starts. */
  OutputModel withParameters(double[] all) {
    return new OutputModel(
        IntStream.range(0, paths.size())
            .mapToObj(j -> ProcessPath.of(paths.get(j).shape(), all, first(j)))
            .toList(),
        new Drift(all[0], all[1], all[2]),
        Vec.of(
            starts.length, i -> all[first(i / stretches()) + ProcessPath.SIZE + i % stretches()]));
  }

  double[] parameters() {
    double[] all = drift.parameters();
    for (int j = 0; j < paths.size(); j++) {
      all =
          Vec.join(
              Vec.join(all, paths.get(j).parameters()),
              Arrays.copyOfRange(starts, j * stretches(), (j + 1) * stretches()));
    }
    return all;
  }

  /** Returns where a path's parameters begin. */
  int first(int signal) {
    return Drift.SIZE + signal * (ProcessPath.SIZE + stretches());
  }

  int stretches() {
    return starts.length / paths.size();
  }

  /** Replaces a path. It starts at rest. */
  OutputModel with(int signal, ProcessPath path) {
    List<ProcessPath> changed = new ArrayList<>(paths);
    changed.set(signal, path);
    return new OutputModel(
        changed, drift, Vec.of(starts.length, i -> i / stretches() == signal ? 0 : starts[i]));
  }

  OutputModel with(Drift other) {
    return new OutputModel(paths, other, starts);
  }

  /** Counts the parameters that its paths use, as {@link ProcessPath#size} does. */
  double size(int rows) {
    return paths.stream().mapToDouble(path -> path.size(rows)).sum()
        + (double) Arrays.stream(starts).filter(start -> start != 0).count();
  }

  boolean integrates() {
    return paths.stream().anyMatch(path -> path.shape().integrates);
  }
}
