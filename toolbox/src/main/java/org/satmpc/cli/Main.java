package org.satmpc.cli;

import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Objects;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.error.NoSolutionException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point. It turns every failure into a message and an exit status. */
@Command(
    name = "satmpc",
    description =
        "Stochastic MPC for plants whose actuators saturate and whose noise is unbounded.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = ScopeType.INHERIT,
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "",
      "Examples:",
      "  satmpc identify log.csv --inputs u --outputs y -o plant.yaml",
      "  satmpc init plant.yaml                   write a commented problem to edit",
      "  satmpc run plant.yaml --out results      simulate it, and write a report",
      "  satmpc run plant.yaml --compare          set the baselines beside it",
      "  satmpc fit plant.yaml log.csv            estimate its noise from a log",
      "  satmpc tube plant.yaml -o tube.json      store the tube",
      "  satmpc control plant.yaml --tube tube.json    control through a pipe",
      "",
      "Exit status: 0 done, 2 bad input, 3 no solution, 1 a fault of satmpc."
    })
public final class Main {
  private static final int FAULT = 1;
  private static final int BAD_INPUT = 2;
  static final int NO_SOLUTION = 3;

  private Main() {}

  public static void main(String[] args) {
    PrintStream err =
        new PrintStream(
            new java.io.FileOutputStream(java.io.FileDescriptor.err), true, StandardCharsets.UTF_8);
    PrintStream out =
        new PrintStream(
            new java.io.FileOutputStream(java.io.FileDescriptor.out),
            false,
            StandardCharsets.UTF_8);
    // Whatever a plugin prints must not end up among the results.
    System.setOut(err);
    System.setErr(err);
    boolean terminal =
        Boolean.parseBoolean(
            System.getProperty("satmpc.terminal", Boolean.toString(Streams.hasConsole())));
    System.exit(run(new Streams(System.in, out, err, terminal), Arguments.recovered(args)));
  }

  /** Runs one command, and returns its exit status. */
  static int run(Streams streams, String... args) {
    CommandLine line =
        new CommandLine(new Main())
            .addSubcommand(new RunCommand(streams))
            .addSubcommand(new TubeCommand(streams))
            .addSubcommand(new ControlCommand(streams))
            .addSubcommand(new IdentifyCommand(streams))
            .addSubcommand(new FitCommand(streams))
            .addSubcommand(new FmuCommand(streams))
            .addSubcommand(new InitCommand(streams));
    line.setOut(new PrintWriter(streams.out(), true, StandardCharsets.UTF_8))
        .setErr(new PrintWriter(streams.err(), true, StandardCharsets.UTF_8))
        .setExpandAtFiles(false);
    line.registerConverter(Path.class, Arguments::path);
    line.setExecutionExceptionHandler((failure, command, parsed) -> report(failure, streams.err()));
    try {
      return line.execute(args);
    } catch (OutOfMemoryError full) {
      streams
          .err()
          .println(
              "The problem does not fit in the heap of "
                  + (Runtime.getRuntime().maxMemory() >> 20)
                  + " MB. Give Java more with -Xmx, or make the problem smaller.");
      return BAD_INPUT;
    } catch (LinkageError missing) {
      streams.err().println("A plugin or its native library could not be loaded: " + missing);
      return FAULT;
    } finally {
      streams.out().flush();
    }
  }

  private static int report(Exception failure, PrintStream err) {
    if (failure instanceof InvalidProblemException || failure instanceof NoSolutionException) {
      err.println(String.valueOf(failure.getMessage()).replaceAll("[\\p{Cc}&&[^\\n]]", " "));
      return failure instanceof NoSolutionException ? NO_SOLUTION : BAD_INPUT;
    }
    err.println("This is a fault in satmpc or a plugin. Please report it with the problem file.");
    failure.printStackTrace(err);
    return FAULT;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "satmpc "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
      };
    }
  }
}
