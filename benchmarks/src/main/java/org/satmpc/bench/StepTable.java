package org.satmpc.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.tube.TubeFile;

/** Runs the JMH benchmarks, each in a JVM of its own, and prints one line for each. */
final class StepTable {
  /** osqp takes minutes for each pass over problems with more variables than this. */
  private static final int OSQP_VARIABLES = 100;

  private StepTable() {}

  static void print(List<String> examples) throws IOException, RunnerException {
    Path tubeFile = Files.createTempFile("satmpc", ".json");
    try {
      for (String example : examples) {
        print(example, tubeFile);
      }
    } finally {
      Files.delete(tubeFile);
    }
  }

  private static void print(String example, Path tubeFile) throws IOException, RunnerException {
    ProblemSpec problem = Workload.example(example);
    Workload workload = Workload.of(problem, problem.tube().compute());
    TubeFile.write(workload.tube(), tubeFile);
    Recorder recorder = new Recorder();
    int states = workload.controller(recorder).states();
    int variables = recorder.rows[0].length;
    System.out.printf(
        Locale.ROOT,
        "%n%s: %d rows, %d variables, a limit active on %.0f%% of steps%n",
        example,
        recorder.rows.length,
        variables,
        100 * workload.share("active"));
    Function<String, ChainedOptionsBuilder> steps =
        kind ->
            options(StepBenchmark.class)
                .param("example", example)
                .param("tubeFile", tubeFile.toString())
                .param("kind", kind);
    for (String kind : List.of("all", "active", "warm", "first", "free")) {
      if (workload.share(kind) > 0) {
        line(kind, steps.apply(kind));
      }
    }
    line(
        "JVM's first step",
        steps
            .apply("cold")
            .mode(Mode.SingleShotTime)
            .warmupIterations(0)
            .measurementIterations(1)
            .forks(3));
    line(
        "matrix-vector",
        options(ProductBenchmark.class)
            .param("rows", Integer.toString(recorder.rows.length))
            .param("columns", Integer.toString(2 * states)));
    if (variables <= OSQP_VARIABLES) {
      line(
          "active, osqp",
          steps
              .apply("active")
              .param("solver", "osqp")
              .warmupIterations(5)
              .measurementIterations(5));
    }
    // Sampling keeps its samples on the heap, so allocation is measured in a run without it.
    RunResult allocation =
        new Runner(steps.apply("all").mode(Mode.AverageTime).addProfiler(GCProfiler.class).build())
            .runSingle();
    System.out.printf(
        Locale.ROOT,
        "  allocated: %.2f bytes a step%n",
        Objects.requireNonNull(allocation.getSecondaryResults().get("gc.alloc.rate.norm"))
            .getScore());
  }

  private static ChainedOptionsBuilder options(Class<?> benchmark) {
    return new OptionsBuilder()
        .include(benchmark.getSimpleName())
        .timeUnit(TimeUnit.MICROSECONDS)
        .verbosity(VerboseMode.SILENT)
        .shouldFailOnError(true)
        .warmupTime(TimeValue.seconds(1))
        .measurementTime(TimeValue.seconds(1))
        .warmupIterations(3)
        .measurementIterations(2)
        .forks(1);
  }

  private static void line(String label, ChainedOptionsBuilder options) throws RunnerException {
    ChainedOptionsBuilder complete =
        options.build().getBenchModes().isEmpty() ? options.mode(Mode.SampleTime) : options;
    Statistics times = new Runner(complete.build()).runSingle().getPrimaryResult().getStatistics();
    System.out.printf(
        Locale.ROOT,
        "  %-17s median %9.2f us   99%% %9.2f us%n",
        label,
        times.getPercentile(50),
        times.getPercentile(99));
  }
}
