package org.satmpc.bench;

import java.util.List;
import java.util.Locale;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.tube.Tube;

/** The step times of examples that use different features, all in one JVM. */
final class Features {
  private static final double SECONDS = 2;
  private static final int RUNS = 10;
  private static final List<String> EXAMPLES =
      List.of(
          "two-state",
          "masses-6",
          "masses-15",
          "tclab",
          "wood-berry",
          "delayed-flywheel",
          "house",
          "oven-uncertain",
          "two-heaters",
          "tariff");

  private Features() {}

  static void print(List<String> examples) {
    for (String name : examples.isEmpty() ? EXAMPLES : examples) {
      ProblemSpec problem = Workload.example(name);
      Tube tube = problem.tube().compute();
      StochasticMpc mpc = StochasticMpc.builder(tube).settings(problem.settings()).build();
      double[] micros = Workload.of(problem, tube, mpc, RUNS).time(mpc, "all", SECONDS);
      System.out.printf(
          Locale.ROOT,
          "%-18s median %8.2f us   99%% %8.1f us%n",
          name,
          micros[micros.length / 2],
          micros[micros.length * 99 / 100]);
    }
  }
}
