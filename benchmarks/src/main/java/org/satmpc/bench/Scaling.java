package org.satmpc.bench;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.satmpc.io.Json;
import org.satmpc.linalg.Vec;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.problem.Spelling;
import org.satmpc.sim.MonteCarlo;
import org.satmpc.sim.Summary;
import org.satmpc.sim.World;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeMethod;

/** How time and memory grow with the threads, the runs, the steps, the horizon and the plant. */
final class Scaling {
  private Scaling() {}

  static void ready(String example, List<String> method) {
    ProblemSpec given = example.equals("masses-60") ? chain(60, 30) : Workload.example(example);
    ProblemSpec problem =
        method.isEmpty()
            ? given
            : given.withTube(
                given
                    .tube()
                    .method(
                        Spelling.choice("METHOD", method.get(0), List.of(TubeMethod.values()))));
    Tube tube = problem.tube().compute();
    System.out.printf(
        Locale.ROOT,
        "%s, %d states, %d MB heap: tube at %.1f s%n",
        example,
        tube.plant().states(),
        Runtime.getRuntime().maxMemory() >> 20,
        ManagementFactory.getRuntimeMXBean().getUptime() / 1e3);
    StochasticMpc.builder(tube).settings(problem.settings()).build();
    System.out.printf(
        Locale.ROOT,
        "controller at %.1f s%n",
        ManagementFactory.getRuntimeMXBean().getUptime() / 1e3);
  }

  static void print() {
    ProblemSpec problem = Workload.example("masses-6");
    StochasticMpc mpc =
        StochasticMpc.builder(problem.tube().compute()).settings(problem.settings()).build();
    MonteCarlo study =
        MonteCarlo.of(
                World.linear(
                    problem.plant(),
                    problem.noise(),
                    problem.limits(),
                    problem.simulation().initial().orElseThrow()),
                mpc::newInstance)
            .runs(20_000)
            .steps(40)
            .threads(1);
    study("warm-up", study, 1);
    study("20000 runs of 40, 1 thread", study, 1);
    study("20000 runs of 40, 2 threads", study, 2);
    study("200000 runs of 40, 2 threads", study.runs(200_000), 2);
    study("100 runs of 20000, 2 threads", study.runs(100).steps(20_000), 2);
    study("100 runs of 200000, 2 threads", study.runs(100).steps(200_000), 2);

    for (int[] massesAndHorizon : new int[][] {{6, 30}, {6, 300}, {60, 30}}) {
      size(massesAndHorizon[0], massesAndHorizon[1]);
    }
  }

  /** Returns the heap in use after a collection, in megabytes. */
  static double liveMegabytes() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1048576.0;
  }

  private static void study(String label, MonteCarlo study, int threads) {
    long start = System.nanoTime();
    Summary summary = study.threads(threads).run();
    double seconds = (System.nanoTime() - start) / 1e9;
    // Collecting disturbs the clock, so memory is read in a second pass.
    double[] live = {0};
    study
        .threads(threads)
        .progress(
            (task, fraction) -> live[0] = fraction > 0.8 ? Math.max(live[0], liveMegabytes()) : 0)
        .run();
    System.out.printf(
        Locale.ROOT,
        "%-30s %6.2f s, %3.0f%% in the controller, %5.1f MB live%n",
        label,
        seconds,
        100
            * summary.meanStepMicros()
            * 1e-6
            * summary.runs()
            * summary.steps()
            / (seconds * threads),
        live[0]);
  }

  private static void size(int masses, int horizon) {
    ProblemSpec problem = chain(masses, horizon);
    long start = System.nanoTime();
    Tube tube = problem.tube().compute();
    double tubeSeconds = (System.nanoTime() - start) / 1e9;
    double before = liveMegabytes();
    start = System.nanoTime();
    StochasticMpc mpc = StochasticMpc.builder(tube).settings(problem.settings()).build();
    double buildSeconds = (System.nanoTime() - start) / 1e9;
    double shared = liveMegabytes();
    StochasticMpc another = mpc.newInstance();
    double instance = liveMegabytes() - shared;
    Workload workload = Workload.of(problem, tube, another, 3);
    double[] active = workload.time(mpc, "active", 3);
    double[] free = workload.time(mpc, "free", 0);
    System.out.printf(
        Locale.ROOT,
        "%3d states, horizon %3d: tube %.1f s, controller %.1f s, %.1f MB + %.2f MB an instance,"
            + " median step %.1f us active, %.1f us free%n",
        2 * masses,
        horizon,
        tubeSeconds,
        buildSeconds,
        shared - before,
        instance,
        active[active.length / 2],
        free[free.length / 2]);
  }

  /** The chain of the masses examples, at any length. */
  private static ProblemSpec chain(int masses, int horizon) {
    int n = 2 * masses;
    double[][] a = new double[n][n];
    double[][] b = new double[n][(masses + 1) / 2];
    for (int i = 0; i < masses; i++) {
      a[i][masses + i] = 1;
      for (int j = Math.max(0, i - 1); j <= Math.min(masses - 1, i + 1); j++) {
        a[masses + i][j] = i == j ? -2 : 1;
        a[masses + i][masses + j] = i == j ? -0.2 : 0.05;
      }
      b[masses + i][i / 2] = i % 2 == 0 ? 1 : 0;
    }
    String text =
        """
        plant: {time: continuous, dt: 0.5, A: %s, B: %s}
        noise: {covariance: %s}
        limits: {input: {min: -0.5, max: 0.5}, state: {min: %s, max: %s}, violation: 0.05}
        tube: {method: gaussian, steps: 1000}
        controller: {horizon: %s}
        simulation: {initial: %s, steps: 40}
        """
            .formatted(
                Json.of(a),
                Json.of(b),
                Json.of(Vec.of(n, i -> i < masses ? 0 : 1e-4)),
                Json.of(Vec.of(n, i -> i < masses ? -4 : Double.NaN)),
                Json.of(Vec.of(n, i -> i < masses ? 4 : Double.NaN)),
                horizon,
                Json.of(Vec.of(n, i -> i >= masses ? 0 : i % 4 < 2 ? 2.5 : -2.5)));
    return ProblemFile.parse(text, Path.of("chain"));
  }
}
