package org.satmpc.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.files.FileNames;
import org.satmpc.model.Progress;
import org.satmpc.planner.QpSize;
import org.satmpc.problem.Problem;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.Spelling;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeFile;
import org.satmpc.tube.TubeMethod;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The problem file, and the flags that override its tube. */
final class ProblemOptions {
  @Parameters(paramLabel = "PROBLEM", description = "The problem file, in YAML or JSON.")
  private Path file = Path.of("");

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description =
          "Overrides tube.method: markov, markov-open-loop, markov-effective, gaussian or sampled.")
  private @Nullable String method;

  @Option(names = "--tube-steps", paramLabel = "N", description = "Overrides tube.steps.")
  private @Nullable Integer tubeSteps;

  Problem read() {
    Problem problem = ProblemFile.read(file);
    TubeDesign tube =
        method == null
            ? problem.tube()
            : problem
                .tube()
                .method(Spelling.choice("--method", method, List.of(TubeMethod.values())));
    return problem.withTube(tubeSteps == null ? tube : tube.steps(tubeSteps));
  }

  /** Refuses at once to write over the problem file. */
  void requireDistinct(Path output) {
    try {
      Checks.require(
          !Files.exists(output) || !Files.isSameFile(output, file),
          FileNames.show(output) + " is the problem file, and would be lost. Choose another name.");
    } catch (IOException error) {
      throw FileNames.unreadable(file, error);
    }
  }

  /**
   * Returns the tube for a controller, stored or computed. A QP that is too large is refused first.
   */
  static Tube tubeFor(Problem problem, @Nullable Path stored, Progress progress) {
    if (!problem.controller().equals("lqr")) {
      QpSize.require(problem.plant(), problem.limits(), problem.settings().horizon());
    }
    if (stored == null) {
      return compute(problem, progress);
    }
    try {
      return problem.tube().adopt(TubeFile.read(stored));
    } catch (IOException error) {
      throw FileNames.unreadable(stored, error);
    }
  }

  static Tube compute(Problem problem, Progress progress) {
    progress.report("Computing the tube", 0);
    return problem.tube().progress(progress).compute();
  }
}
