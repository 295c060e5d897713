package org.satmpc.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.files.FileNames;
import org.satmpc.problem.Spelling;
import org.satmpc.toolbox.Problem;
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
    Problem problem = Problem.read(file);
    problem =
        method == null
            ? problem
            : problem.withMethod(Spelling.choice("--method", method, List.of(TubeMethod.values())));
    return tubeSteps == null ? problem : problem.withTubeSteps(tubeSteps);
  }

  /** Reads the problem, with any stored tube. */
  Problem read(@Nullable Path stored) {
    return stored == null ? read() : read().withTubeFile(stored);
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
}
