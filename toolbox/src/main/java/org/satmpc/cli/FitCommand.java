package org.satmpc.cli;

import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import org.satmpc.log.DateOrder;
import org.satmpc.toolbox.FittedNoise;
import org.satmpc.toolbox.Problem;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

  @Mixin private LogFlags flags = new LogFlags();

  @Option(names = "--json", description = "Prints JSON.")
  private boolean json;

  FitCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    OptionalDouble period = flags.period();
    Optional<DateOrder> dates = flags.dates();
    Problem problem = Problem.read(file);
    FittedNoise fit;
    try (ProgressLine progress = new ProgressLine(streams)) {
      Problem watched = problem.withProgress(progress);
      fit =
          dates.isPresent()
              ? watched.fit(log, flags.aliases(), period, dates.get() == DateOrder.DAY_FIRST)
              : watched.fit(log, flags.aliases(), period);
    }
    streams.print(json ? fit.json() : fit.text());
  }
}
