package org.satmpc.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.satmpc.check.Checks;
import org.satmpc.files.FileNames;
import org.satmpc.report.Resources;
import picocli.CommandLine.Command;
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

  InitCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    String starter = Resources.text("starter.yaml");
    if (file.endsWith("-")) {
      streams.print(starter);
      return;
    }
    String name = FileNames.show(file);
    Checks.require(
        !Files.exists(file), name + " already exists, and was left as it is. Choose another name.");
    OutputOptions.write(Map.of(file, starter));
    streams.print("Wrote " + name + ". Put your plant in it, then try: satmpc run " + name + "\n");
  }
}
