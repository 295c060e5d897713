package org.satmpc.bench;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.ProblemSpec;

/** Writes a sequence of QPs as plain text, in the format that the performance page describes. */
final class QpExport {
  private static final int PASSES = 31;

  private QpExport() {}

  static void write(String example, Path file) throws IOException {
    ProblemSpec problem = Workload.example(example);
    Workload workload = Workload.of(problem, problem.tube().compute());
    // Timed first, while the JIT compiler has seen no other solver.
    double[] micros = typicalPass(workload, workload.controller(problem.settings().solver()));
    Recorder recorder = new Recorder();
    workload.time(workload.controller(recorder), "all", 0);
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(
          recorder.rows.length
              + " "
              + recorder.rows[0].length
              + " "
              + recorder.solves.size()
              + "\n");
      for (double[] row : recorder.rows) {
        out.write(line(row));
      }
      for (Recorder.Solve solve : recorder.solves) {
        out.write(
            line(solve.lower()) + line(solve.upper()) + line(solve.guess()) + line(solve.y()));
      }
    }
    double residual =
        recorder.solves.stream()
            .mapToDouble(solve -> residual(recorder.rows, solve))
            .max()
            .orElse(0);
    System.out.printf(
        Locale.ROOT,
        "%s: %d QPs of %d rows and %d variables; whole step: median %.3f us, 99%% %.1f us, mean"
            + " %.2f us; worst KKT residual %.1e%n",
        example,
        recorder.solves.size(),
        recorder.rows.length,
        recorder.rows[0].length,
        micros[micros.length / 2],
        micros[micros.length * 99 / 100],
        Arrays.stream(micros).average().orElseThrow(),
        residual);
  }

  /**
   * Returns the pass with the middle median. One pass is too short to stand for a shared machine.
   */
  private static double[] typicalPass(Workload workload, StochasticMpc mpc) {
    workload.time(mpc, "active", 3);
    return IntStream.range(0, PASSES)
        .mapToObj(pass -> workload.time(mpc, "active", 0.1))
        .sorted(Comparator.comparingDouble(micros -> micros[micros.length / 2]))
        .toList()
        .get(PASSES / 2);
  }

  private static String line(double[] values) {
    return Arrays.stream(values)
        .mapToObj(value -> Double.toString(Vec.clamp(value, -1e30, 1e30)))
        .collect(Collectors.joining(" ", "", "\n"));
  }

  /** Returns the largest error in feasibility, complementarity or stationarity. */
  private static double residual(double[][] rows, Recorder.Solve solve) {
    double[] gradient = solve.y().clone();
    double worst = 0;
    for (int i = 0; i < rows.length; i++) {
      double value = Vec.dot(rows[i], solve.y());
      double multiplier = solve.multipliers()[i];
      double slack =
          multiplier > 0 ? solve.upper()[i] - value : multiplier < 0 ? value - solve.lower()[i] : 0;
      worst =
          Math.max(
              Math.max(worst, slack), Math.max(value - solve.upper()[i], solve.lower()[i] - value));
      Vec.addScaled(multiplier, rows[i], gradient);
    }
    return Math.max(worst, Vec.maxAbs(gradient));
  }
}
