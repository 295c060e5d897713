package org.satmpc.bench;

import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.random.Seeds;
import org.satmpc.sim.World;
import org.satmpc.study.ProblemWorld;
import org.satmpc.tube.Tube;

/**
 * Noisy closed-loop trajectories of an example. A controller that is fed the same measurements
 * takes the same steps, so they can be replayed with nothing but the step on the clock.
 *
 * @param states the measurements, run after run
 * @param active whether each step's plan had a limit active
 */
record Workload(
    ProblemSpec problem, Tube tube, ProblemWorld world, double[][] states, boolean[] active) {
  private static final int RUNS = 50;

  static ProblemSpec example(String name) {
    return ProblemFile.read(Path.of("examples", name + ".yaml"));
  }

  static Workload of(ProblemSpec problem, Tube tube) {
    return of(
        problem, tube, StochasticMpc.builder(tube).settings(problem.settings()).build(), RUNS);
  }

  static Workload of(ProblemSpec problem, Tube tube, StochasticMpc mpc, int runs) {
    int steps = problem.simulation().steps();
    ProblemWorld world = ProblemWorld.of(problem, tube, Optional.empty());
    double[][] states = new double[runs * steps][];
    boolean[] active = new boolean[states.length];
    for (int index = 0; index < runs; index++) {
      World.Run run = world.start(Seeds.stream(1, index));
      for (int k = index * steps; k < (index + 1) * steps; k++) {
        world.prepare(mpc, k % steps);
        states[k] = new double[mpc.measurements()];
        run.measure(states[k]);
        run.advance(mpc.calculate(states[k]));

        active[k] = !mpc.prediction().orElseThrow().activeLimits().isEmpty();
      }
    }
    return new Workload(problem, tube, world, states, active);
  }

  StochasticMpc controller(QpSolverProvider solver) {
    return StochasticMpc.builder(tube).settings(problem.settings()).solver(solver).build();
  }

  /** Tells a controller what it must know before a step. */
  void prepare(StochasticMpc mpc, int step) {
    world.prepare(mpc, step % problem.simulation().steps());
  }

  /** Tells whether a step is the first of its run, which has no warm start. */
  boolean isFirst(int step) {
    return step % problem.simulation().steps() == 0;
  }

  /** Tells whether a step is of a kind: all, active, warm (active but not first), first or free. */
  boolean is(String kind, int step) {
    return switch (kind) {
      case "active" -> active[step];
      case "warm" -> active[step] && !isFirst(step);
      case "first" -> isFirst(step);
      case "free" -> !active[step];
      default -> true;
    };
  }

  double share(String kind) {
    return IntStream.range(0, states.length).filter(step -> is(kind, step)).count()
        / (double) states.length;
  }

  /**
   * Replays for some seconds, and returns the last pass's sorted microseconds on steps of a kind,
   * less what reading the clock takes.
   */
  double[] time(StochasticMpc mpc, String kind, double seconds) {
    double[] micros = new double[states.length];
    double[] input = new double[mpc.inputs()];
    double[] measurement = new double[mpc.measurements()];
    long end = System.nanoTime() + (long) (seconds * 1e9);
    do {
      for (int k = 0; k < states.length; k++) {
        prepare(mpc, k);
        // A control loop has just written its measurement, so that is in the cache.
        Vec.copy(states[k], measurement);
        long start = System.nanoTime();
        mpc.step(measurement, input);
        micros[k] = (System.nanoTime() - start) / 1e3;
      }
    } while (System.nanoTime() < end);
    double clock = clockMicros();
    return IntStream.range(0, states.length)
        .filter(k -> is(kind, k))
        .mapToDouble(k -> micros[k] - clock)
        .sorted()
        .toArray();
  }

  /** Returns the least time that one reading takes, over batches of them. */
  private static double clockMicros() {
    int batch = 1000;
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 100; round++) {
      long start = System.nanoTime();
      long end = start;
      for (int i = 0; i < batch; i++) {
        end = System.nanoTime();
      }
      least = Math.min(least, end - start);
    }
    return least / 1e3 / batch;
  }
}
