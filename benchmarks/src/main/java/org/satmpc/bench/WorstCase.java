package org.satmpc.bench;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.satmpc.control.Status;
import org.satmpc.host.SafeController;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.random.Seeds;
import org.satmpc.sim.World;
import org.satmpc.tube.Tube;

/** The slow steps: recovery, a time budget, and a controller's first. */
final class WorstCase {
  private static final int STEPS = 40;
  private static final Duration BUDGET = Duration.ofMillis(1);

  private WorstCase() {}

  static void print() {
    firstStep(Workload.example("masses-6"));
    for (String name : List.of("masses-6", "masses-15")) {
      ProblemSpec problem = Workload.example(name);
      Tube tube = problem.tube().compute();
      StochasticMpc.Builder builder = StochasticMpc.builder(tube).settings(problem.settings());
      StochasticMpc mpc = builder.build();
      line(name + ", limits active", Workload.of(problem, tube, mpc, 20).time(mpc, "active", 3));
      line(name + ", recovering", fromAfar(problem, mpc));
      for (String solver :
          name.equals("masses-6") ? List.of("active-set", "osqp") : List.of("active-set")) {
        line(
            name + ", recovering in 1 ms, " + solver,
            fromAfar(
                problem,
                builder.solver(QpSolverProvider.named(solver)).timeBudget(BUDGET).build()));
      }
    }
  }

  /**
   * This comes first, before anything else has warmed the JVM up. Both steps start a run, with no
   * guess for the solver.
   */
  private static void firstStep(ProblemSpec problem) {
    StochasticMpc mpc =
        StochasticMpc.builder(problem.tube().compute()).settings(problem.settings()).build();
    double[] start = problem.simulation().initial().orElseThrow();
    double[] input = new double[mpc.inputs()];
    double[] micros = new double[20_000];
    // One step of another instance has the JVM link the timing code itself.
    micros[0] = timed(mpc.newInstance(), start, input);
    mpc.warmUp(SafeController.WARM_UP);
    for (int k = 0; k < micros.length; k++) {
      micros[k] = timed(mpc, start, input);
      mpc.reset();
    }
    double first = micros[0];
    Arrays.sort(micros);
    System.out.printf(
        Locale.ROOT,
        "%s, first step after warmUp: %.0f us; the same step later: %.0f us%n",
        problem.name(),
        first,
        micros[micros.length / 2]);
  }

  private static double timed(StochasticMpc mpc, double[] state, double[] input) {
    long before = System.nanoTime();
    mpc.step(state, input);
    return (System.nanoTime() - before) / 1e3;
  }

  /**
   * Returns the sorted times of the recovering steps from three times the usual start, after 50
   * runs to warm up.
   */
  private static double[] fromAfar(ProblemSpec problem, StochasticMpc mpc) {
    World world =
        World.linear(
            problem.plant(),
            problem.noise(),
            problem.limits(),
            Arrays.stream(problem.simulation().initial().orElseThrow()).map(x -> 3 * x).toArray());
    double[] input = new double[mpc.inputs()];
    DoubleStream.Builder micros = DoubleStream.builder();
    for (int index = -50; index < 100; index++) {
      World.Run run = world.start(Seeds.stream(1, index));
      mpc.reset();
      for (int k = 0; k < STEPS; k++) {
        long before = System.nanoTime();
        Status status = mpc.step(run.state(), input);
        long nanos = System.nanoTime() - before;
        if (index >= 0 && status != Status.OPTIMAL) {
          micros.add(nanos / 1e3);
        }
        run.advance(input);
      }
    }
    return micros.build().sorted().toArray();
  }

  private static void line(String label, double[] sorted) {
    System.out.printf(
        Locale.ROOT,
        "%-45s median %7.1f us   99%% %7.1f us%n",
        label,
        sorted[sorted.length / 2],
        sorted[sorted.length * 99 / 100]);
  }
}
