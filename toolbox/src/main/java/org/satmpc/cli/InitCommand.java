package org.satmpc.cli;

import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.satmpc.files.FileNames;
import org.satmpc.toolbox.Problem;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Writes a starter problem. */
@Command(name = "init", description = "Writes a commented problem to start from.")
final class InitCommand implements Runnable {
  private final Streams streams;

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "The new file; problem.yaml by default, - for standard output.")
  private Path file = Arguments.path("problem.yaml");

  @Option(
      names = "--from",
      paramLabel = "MODEL.fmu",
      description = "Linearises a model-exchange unit at its start values.")
  private @Nullable Path unit;

  InitCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    String starter =
        unit == null ? Problem.starter() : Problem.starter(unit, OutputOptions.folderOf(file));
    if (OutputOptions.isStandardOutput(file)) {
      streams.print(starter);
      return;
    }
    String name = FileNames.show(file);
    OutputOptions.requireNew(file);
    OutputOptions.write(Map.of(file, starter));
    streams.print(
        "Wrote "
            + name
            + ". "
            + (unit == null ? "Put your plant in it" : "Edit the lines that are marked")
            + ", then try: satmpc run "
            + name
            + "\n");
  }
}
