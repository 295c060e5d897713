package org.satmpc.bench;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.satmpc.control.Status;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.plant.Boxes;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.sim.World;
import org.satmpc.study.ProblemWorld;
import org.satmpc.tube.Tube;

/** A long closed loop with every kind of fault. It throws if anything goes wrong. */
final class Soak implements QpSolverProvider {
  private static final double[] RUBBISH = {
    Double.NaN, Double.POSITIVE_INFINITY, 1e300, -1e300, 1e9, 0
  };
  private static final double GROWTH_MEGABYTES = 0.5;
  private static final int RUN_STEPS = 3000;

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

  void run(String example, long steps) {
    ProblemSpec problem = Workload.example(example);
    int m = problem.plant().inputs();
    Tube tube = problem.tube().steps(500).compute();
    StochasticMpc.Builder builder =
        StochasticMpc.builder(tube)
            .settings(problem.settings())
            .move(Mat.identity(m).toArray())
            .solver(this)
            .iterationBudget(80);
    StochasticMpc mpc = builder.build();
    StochasticMpc idle = builder.horizon(problem.settings().horizon() / 2 + 1).build();
    World world = ProblemWorld.of(problem, tube, Optional.empty());
    World.Run run = world.start(random);
    double[] rate = problem.limits().inputRate();
    double[] last = problem.plant().operatingInput();
    double[] min = problem.limits().inputMin();
    double[] max = problem.limits().inputMax();
    double[][] values = problem.limits().inputValues();
    double[] cut = max.clone();
    double[] input = new double[m];
    Map<Status, Long> counts = new TreeMap<>();
    long unguaranteed = 0;
    long longestGap = 0;
    double early = 0;
    for (long step = 0; step < steps; step++) {
      if (random.nextInt(1000) == 0) {
        StochasticMpc running = mpc;
        mpc = idle;
        mpc.takeOver(running);
        idle = running;
      }
      if (random.nextInt(cut[0] < max[0] ? 50 : 2000) == 0) {
        cut[0] = cut[0] < max[0] ? max[0] : random.nextDouble(min[0], max[0]);
        mpc.setInputLimits(new double[0][], new double[][] {cut});
      }
      counts.merge(mpc.step(disturbed(run, mpc, problem, last), input), 1L, Long::sum);
      if (!IntStream.range(0, m)
              .allMatch(
                  i ->
                      input[i] >= min[i]
                          && input[i] <= cut[i]
                          && (Math.abs(input[i] - last[i]) <= rate[i] || input[i] == cut[i])
                          && (values[i].length == 0
                              || Arrays.binarySearch(values[i], input[i]) >= 0))
          || problem.limits().sharedInputs().stream()
              .anyMatch(
                  shared ->
                      Vec.dot(shared.row(), input) > shared.max()
                          || Vec.dot(shared.row(), input) < shared.min())) {
        throw new IllegalStateException("Step " + step + " gave " + Arrays.toString(input));
      }
      unguaranteed = mpc.guaranteed() ? 0 : unguaranteed + 1;
      longestGap = Math.max(longestGap, unguaranteed);
      run.advance(input);
      Vec.copy(input, last);
      // A load that drifts for ever would leave the inputs' reach.
      run = step % RUN_STEPS == RUN_STEPS - 1 ? world.start(random) : run;
      early = step == steps / 10 ? Scaling.liveMegabytes() : early;
    }
    double late = Scaling.liveMegabytes();
    // Using the controller again keeps it alive while the heap is measured.
    mpc.reset();
    System.out.printf(
        Locale.ROOT,
        "%s, %d steps: %s%nNo exception, no input beyond its limits."
            + " Longest wait for the guarantee: %d steps. Live heap %.2f MB, then %.2f MB.%n",
        example,
        steps,
        counts,
        longestGap,
        early,
        late);
    if (late > early + GROWTH_MEGABYTES) {
      throw new IllegalStateException("The heap grew.");
    }
  }

  /**
   * Now and then spoils the measurement, kicks the plant, revises a forecast, overrides the input
   * or resets.
   */
  private double[] disturbed(World.Run run, StochasticMpc mpc, ProblemSpec problem, double[] last) {
    double[] measured = new double[mpc.measurements()];
    run.measure(measured);
    double[] highest = Boxes.of(problem.plant(), problem.limits()).outputMax();
    switch (random.nextInt(2000)) {
      case 0, 1, 2 -> measured[random.nextInt(measured.length)] = rubbish();
      case 3 -> run.state()[random.nextInt(mpc.states())] += 100 * random.nextGaussian();
      case 4, 5, 6 -> mpc.previewSetpoints(forecast(problem.settings().setpoint(), 10));
      case 7 -> mpc.reset();
      case 8 ->
          mpc.setApplied(Vec.of(last.length, i -> random.nextBoolean() ? last[i] : Double.NaN));
      case 9, 10 -> mpc.previewDisturbances(forecast(problem.plant().operatingDisturbance(), 0.1));
      case 11, 12 ->
          mpc.setOutputLimits(
              new double[0][], Vec.isFinite(highest) ? forecast(highest, 0.1) : new double[0][]);
      case 13 -> mpc.previewPrices(forecast(problem.settings().price(), 0.01));
      case 14 ->
          mpc.setZone(
              Arrays.stream(problem.settings().zoneMin())
                  .map(side -> side - random.nextDouble())
                  .toArray(),
              problem.settings().zoneMax());
      default -> {}
    }
    return measured;
  }

  /** Returns some rows around a centre. All but the last, which lasts, may hold rubbish. */
  private double[][] forecast(double[] centre, double spread) {
    int rows = 1 + random.nextInt(2) * random.nextInt(40);
    return IntStream.range(0, rows)
        .mapToObj(
            k ->
                Vec.of(
                    centre.length,
                    i ->
                        k < rows - 1 && random.nextInt(10) == 0
                            ? rubbish()
                            : centre[i] + spread * random.nextGaussian()))
        .toArray(double[][]::new);
  }
}
