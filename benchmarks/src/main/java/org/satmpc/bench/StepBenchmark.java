package org.satmpc.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.satmpc.control.Status;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.random.Seeds;
import org.satmpc.study.ProblemWorld;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeFile;

/** The whole step along recorded trajectories. Steps of other kinds are taken off the clock. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the set-up.
public class StepBenchmark {
  @Param("two-state")
  public String example;

  @Param("")
  public String tubeFile;

  @Param("active-set")
  public String solver;

  /** A kind of {@link Workload#is}, or "cold" for a JVM's very first step. */
  @Param("all")
  public String kind;

  private Workload workload;
  private StochasticMpc mpc;
  private double[] input;
  private int step = -1;

  @Setup
  public void prepare() throws IOException {
    ProblemSpec problem = Workload.example(example);
    Tube tube = TubeFile.read(Path.of(tubeFile));
    workload =
        kind.equals("cold")
            ? new Workload(
                problem,
                tube,
                ProblemWorld.of(problem, tube, Optional.empty()),
                new double[1][],
                new boolean[1])
            : Workload.of(problem, tube);
    mpc = workload.controller(QpSolverProvider.named(solver));
    input = new double[mpc.inputs()];
    if (kind.equals("cold")) {
      workload.states()[0] = new double[mpc.measurements()];
      workload.world().start(Seeds.stream(1, 0)).measure(workload.states()[0]);
    }
  }

  @Setup(Level.Invocation)
  public void moveToNextStep() {
    while (true) {
      step = (step + 1) % workload.states().length;
      workload.prepare(mpc, step);
      if (workload.is(kind, step)) {
        return;
      }
      if (!kind.equals("first")) {
        step();
      }
    }
  }

  @Benchmark
  public Status step() {
    return mpc.step(workload.states()[step], input);
  }
}
