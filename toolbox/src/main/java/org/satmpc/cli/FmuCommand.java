package org.satmpc.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.satmpc.files.FileNames;
import org.satmpc.toolbox.Problem;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Exports the controller. */
@Command(
    name = "fmu",
    sortOptions = false,
    description = "Exports the controller as an FMI 2 co-simulation unit. It needs a C compiler.")
final class FmuCommand implements Callable<Integer> {
  private final Streams streams;

  @Mixin private ProblemOptions source = new ProblemOptions();

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "FILE",
      description = "The unit to write.")
  private Path file = Path.of("");

  @Option(names = "--tube", paramLabel = "FILE", description = "Uses a stored tube.")
  private @Nullable Path stored;

  FmuCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() throws IOException {
    Problem problem = source.read(stored);
    OutputOptions.requireWritable(OutputOptions.folderOf(file));
    source.requireDistinct(file);
    byte[] unit;
    try (ProgressLine progress = new ProgressLine(streams)) {
      unit =
          problem
              .withProgress(progress)
              .exportUnit(
                  OutputOptions.isStandardOutput(file)
                      ? problem.name()
                      : String.valueOf(file.getFileName()).replaceFirst("(?i)\\.fmu$", ""));
    }
    if (OutputOptions.isStandardOutput(file)) {
      streams.out().writeBytes(unit);
      streams.print("");
    } else {
      OutputOptions.writeBytes(Map.of(file, unit));
      streams.print("Wrote " + FileNames.show(file) + "\n");
    }
    return 0;
  }
}
