package org.satmpc.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.toolbox.FittedNoise;
import org.satmpc.toolbox.Problem;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Estimates a problem's covariances from a log. */
@Command(
    name = "fit",
    sortOptions = false,
    description =
        "Estimates the noise, the sensors' noise and the drift from a log, and says which tube"
            + " method it supports.")
final class FitCommand implements Runnable {
  private final Streams streams;

  @Parameters(index = "0", paramLabel = "PROBLEM", description = "The problem file.")
  private Path file = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "LOG",
      description = "A table with a column for the time, each input and each measurement.")
  private Path log = Path.of("");

  @Option(
      names = "--column",
      paramLabel = "SIGNAL=NAME",
      description = "Names the column of a signal, or of the time.")
  private Map<String, String> aliases = new LinkedHashMap<>();

  @Option(
      names = "--period",
      paramLabel = "TIME",
      description = "One step on the log's clock, if that is not plant.dt.")
  private @Nullable Double period;

  @Option(names = "--json", description = "Prints JSON.")
  private boolean json;

  FitCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    Checks.require(
        period == null || (period > 0 && Double.isFinite(period)), "--period must be positive.");
    Problem problem = Problem.read(file);
    FittedNoise fit;
    try (ProgressLine progress = new ProgressLine(streams)) {
      fit =
          problem
              .withProgress(progress)
              .fit(
                  log,
                  aliases,
                  period == null ? OptionalDouble.empty() : OptionalDouble.of(period));
    }
    streams.print(json ? fit.json() : fit.text());
  }
}
