package org.satmpc.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.files.FileNames;
import org.satmpc.toolbox.Problem;
import org.satmpc.toolbox.Results;
import org.satmpc.tube.TubeFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The main job. */
@Command(
    name = "run",
    sortOptions = false,
    description = "Computes the tube, builds the controller and simulates the closed loop.")
final class RunCommand implements Runnable {
  private static final List<String> FILES =
      List.of("report.html", "summary.json", "tube.json", "trajectories.csv");

  private final Streams streams;

  @Mixin private ProblemOptions source = new ProblemOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  @Option(names = "--tube", paramLabel = "FILE", description = "Uses a stored tube.")
  private @Nullable Path stored;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Simulates on N threads; all cores by default.")
  private int threads = Runtime.getRuntime().availableProcessors();

  @Option(names = "--compare", description = "Adds nominal-mpc and lqr, on the same noise.")
  private boolean compare;

  RunCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    Problem problem =
        output
            .apply(source.read(stored))
            .withThreads(Checks.range("--threads", threads, 1, Sizes.THREADS));
    Path folder = output.folder;
    if (folder != null) {
      OutputOptions.requireWritable(folder);
      FILES.forEach(name -> source.requireDistinct(folder.resolve(name)));
    }
    String results;
    try (ProgressLine progress = new ProgressLine(streams);
        Results run = problem.withProgress(progress).run(compare)) {
      results = output.json ? run.json() : run.text();
      if (folder != null) {
        progress.report("Writing the report", 0);
        List<String> texts =
            List.of(run.report(), run.json(), TubeFile.toJson(problem.tube()), run.trajectories());
        OutputOptions.write(
            IntStream.range(0, FILES.size())
                .boxed()
                .collect(Collectors.toMap(i -> folder.resolve(FILES.get(i)), texts::get)));
      }
    }
    streams.print(
        results
            + (folder == null || output.json
                ? ""
                : "Report:  " + FileNames.show(folder.resolve(FILES.get(0))) + "\n"));
  }
}
