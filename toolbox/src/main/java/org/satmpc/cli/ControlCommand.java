package org.satmpc.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.host.SafeController;
import org.satmpc.io.Json;
import org.satmpc.opcua.ControlLoop;
import org.satmpc.problem.LinkFile;
import org.satmpc.problem.OpcUaLink;
import org.satmpc.problem.Problem;
import org.satmpc.study.Study;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The controller behind a pipe. */
@Command(
    name = "control",
    sortOptions = false,
    description = {
      "Runs the controller against an OPC UA server, or behind a pipe, one JSON object a line.",
      "  in:  {\"measurement\": [1, 2], \"setpoint\": [28, null], \"reset\": true}",
      "  out: {\"input\": [..], \"status\": \"OPTIMAL\", \"guaranteed\": true, ..}"
    })
final class ControlCommand implements Callable<Integer> {
  private static final int MAX_LINE = 1_000_000;
  private static final int END_SECONDS = 10;

  private final Streams streams;

  @Mixin private ProblemOptions source = new ProblemOptions();

  @Option(names = "--tube", paramLabel = "FILE", description = "Uses a stored tube.")
  private @Nullable Path stored;

  @Option(
      names = "--opc-ua",
      paramLabel = "LINK",
      description = "Runs against the server that a link file names.")
  private @Nullable Path linkFile;

  @Option(names = "--steps", paramLabel = "N", description = "With --opc-ua, stops after N cycles.")
  private @Nullable Long steps;

  ControlCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Checks.require(
        steps == null || (steps > 0 && linkFile != null),
        "--steps must be positive, and needs --opc-ua.");
    Problem problem = source.read();
    OpcUaLink link = linkFile == null ? null : LinkFile.read(linkFile, problem);
    Controller controller;
    try (ProgressLine progress = new ProgressLine(streams)) {
      controller =
          Study.prepare(
                  problem.controller(),
                  problem,
                  ProblemOptions.tubeFor(problem, stored, progress),
                  progress)
              .get();
      controller.warmUp(SafeController.WARM_UP);
    }
    if (link == null) {
      answerLines(new Protocol(controller, problem));
    } else {
      runLoop(
          new ControlLoop(
              link,
              problem,
              new SafeController(controller, problem.plant(), problem.limits()),
              System.getenv()));
    }
    return 0;
  }

  /** A signal to end lets the cycle finish, and then ends the JVM as if the loop had run out. */
  private void runLoop(ControlLoop loop) throws InterruptedException {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    Thread hook =
        new Thread(
            () -> {
              loop.stop();
              if (ended.completeOnTimeout(false, END_SECONDS, TimeUnit.SECONDS).join()) {
                Runtime.getRuntime().halt(0);
              }
            });
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      ControlLoop.Counts counts = loop.run(steps == null ? Long.MAX_VALUE : steps);
      streams.print(
          Json.object()
                  .put("cycles", counts.cycles())
                  .put("overruns", counts.overruns())
                  .put("offline", counts.offline())
                  .put("lostMeasurements", counts.lostMeasurements())
                  .put("refusedWrites", counts.refusedWrites())
                  .put("guaranteed", counts.guaranteed())
              + "\n");
      ended.complete(true);
    } finally {
      ended.complete(false);
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
      } catch (IllegalStateException ending) {
        // The hook is running.
      }
    }
  }

  private void answerLines(Protocol protocol) throws IOException {
    Reader reader = new BufferedReader(new InputStreamReader(streams.in(), StandardCharsets.UTF_8));
    StringBuilder line = new StringBuilder();
    // A host that has closed its end is done, which is no error.
    while (!streams.out().checkError() && readLine(reader, line)) {
      streams
          .out()
          .print(
              (line.length() > MAX_LINE
                      ? Protocol.error("The line is longer than " + MAX_LINE + " characters.")
                      : protocol.answer(line.toString()))
                  + "\n");
    }
  }

  /** Reads a line, keeping little more of it than the limit. False at the end of the input. */
  private static boolean readLine(Reader reader, StringBuilder line) throws IOException {
    line.setLength(0);
    for (int c = reader.read(); c != '\n'; c = reader.read()) {
      if (c < 0) {
        return !line.isEmpty();
      }
      if (line.length() <= MAX_LINE && c != '\uFEFF') {
        line.append((char) c);
      }
    }
    return true;
  }
}
