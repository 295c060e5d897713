package org.satmpc.bench;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.satmpc.control.Status;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.Problem;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.sim.World;
import org.satmpc.tube.Tube;

/** A long closed loop with every kind of fault. It throws if anything goes wrong. */
final class Soak implements QpSolverProvider {
  private static final double[] RUBBISH = {
    Double.NaN, Double.POSITIVE_INFINITY, 1e300, -1e300, 1e9, 0
  };
  private static final double GROWTH_MEGABYTES = 0.5;

  private final RandomGenerator random = new SplittableRandom(1);

  @Override
  public String name() {
    return "unreliable";
  }

  @Override
  public Supplier<QpSolver> prepare(double[][] rows) {
    QpSolver solver = QpSolverProvider.named("active-set").prepare(rows).get();
    return () ->
        (lower, upper, y, multipliers, budget) -> {
          QpSolver.Result result = solver.solve(lower, upper, y, multipliers, budget);
          int fault = random.nextInt(200);
          if (fault == 0) {
            throw new IllegalStateException("injected");
          }
          y[0] += fault == 1 ? rubbish() : 0;
          return result;
        };
  }

  private double rubbish() {
    return RUBBISH[random.nextInt(RUBBISH.length)];
  }

  void run(long steps) {
    Problem problem = Workload.example("quadruple-tank");
    Tube tube = problem.tube().steps(500).compute();
    StochasticMpc mpc =
        StochasticMpc.builder(tube)
            .settings(problem.settings())
            .move(Mat.identity(2).toArray())
            .solver(this)
            .iterationBudget(80)
            .build();
    World.Run run = Workload.world(problem).start(random);
    double[] min = problem.limits().inputMin();
    double[] max = problem.limits().inputMax();
    double[] input = new double[2];
    Map<Status, Long> counts = new TreeMap<>();
    long unguaranteed = 0;
    long longestGap = 0;
    double early = 0;
    for (long step = 0; step < steps; step++) {
      counts.merge(mpc.step(disturbed(run.state(), mpc), input), 1L, Long::sum);
      if (!IntStream.range(0, 2).allMatch(i -> input[i] >= min[i] && input[i] <= max[i])) {
        throw new IllegalStateException("Step " + step + " gave " + Arrays.toString(input));
      }
      unguaranteed = mpc.guaranteed() ? 0 : unguaranteed + 1;
      longestGap = Math.max(longestGap, unguaranteed);
      run.advance(input);
      early = step == steps / 10 ? Scaling.liveMegabytes() : early;
    }
    double late = Scaling.liveMegabytes();
    // Using the controller again keeps it alive while the heap is measured.
    mpc.reset();
    System.out.printf(
        Locale.ROOT,
        "%d steps: %s%nNo exception, no input beyond its limits."
            + " Longest wait for the guarantee: %d steps. Live heap %.2f MB, then %.2f MB.%n",
        steps,
        counts,
        longestGap,
        early,
        late);
    if (late > early + GROWTH_MEGABYTES) {
      throw new IllegalStateException("The heap grew.");
    }
  }

  /** Now and then spoils the measurement, kicks the plant, moves the set-point or resets. */
  private double[] disturbed(double[] state, StochasticMpc mpc) {
    int entry = random.nextInt(state.length);
    double[] measured = state.clone();
    switch (random.nextInt(1000)) {
      case 0, 1, 2 -> measured[entry] = rubbish();
      case 3 -> state[entry] += 100 * random.nextGaussian();
      case 4, 5, 6 ->
          mpc.setSetpoint(
              Vec.of(
                  state.length,
                  i -> random.nextInt(3) == 0 ? rubbish() : 10 * random.nextGaussian()));
      case 7 -> mpc.reset();
      default -> {}
    }
    return measured;
  }
}
