package org.satmpc.toolbox;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.control.Controller;
import org.satmpc.fit.NoiseFit;
import org.satmpc.fmi.Linearisation;
import org.satmpc.host.SafeController;
import org.satmpc.host.UnitExport;
import org.satmpc.log.DateOrder;
import org.satmpc.log.Log;
import org.satmpc.log.LogOptions;
import org.satmpc.log.LogReader;
import org.satmpc.model.Progress;
import org.satmpc.opcua.ControlLoop;
import org.satmpc.pipe.Protocol;
import org.satmpc.problem.LinkFile;
import org.satmpc.problem.OpcUaLink;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.problem.Simulation;
import org.satmpc.report.LinearisedProblem;
import org.satmpc.report.Resources;
import org.satmpc.report.Terminal;
import org.satmpc.report.TubeReport;
import org.satmpc.sim.Summary;
import org.satmpc.study.Study;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/**
 * A problem file, read and checked. It is immutable and thread-safe: each {@code with} method
 * returns a changed copy. The tube and the controller's set-up are computed once, when first
 * needed.
 *
 * <pre>{@code
 * Problem problem = Problem.read(Path.of("oven.yaml"));
 * Controller controller = problem.controller();
 * Summary summary = problem.withRuns(200).simulate();
 * }</pre>
 *
 * Bad input and files that cannot be read give an {@link org.satmpc.error.InvalidProblemException},
 * and a valid problem with no solution a {@link org.satmpc.error.NoSolutionException}.
 */
public final class Problem {
  private final ProblemSpec spec;
  private final SetUp setUp;
  private final Progress progress;
  private final int threads;

  private Problem(ProblemSpec spec, SetUp setUp, Progress progress, int threads) {
    this.spec = spec;
    this.setUp = setUp;
    this.progress = progress;
    this.threads = threads;
  }

  /**
   * Reads a problem, and names all its errors together.
   *
   * @param file YAML or JSON. The files that it names are found from its folder
   */
  public static Problem read(Path file) {
    ProblemSpec spec = ProblemFile.read(file);
    return new Problem(
        spec, new SetUp(spec, null), Progress.NONE, Runtime.getRuntime().availableProcessors());
  }

  /**
   * Starts to find a problem from a plant's logs.
   *
   * @param inputs the logs' columns that a controller may move
   * @param outputs those that it is to control
   */
  public static Identification identify(List<String> inputs, List<String> outputs) {
    return new Identification(inputs, outputs);
  }

  /** Returns the text of a commented problem to start from. */
  public static String starter() {
    return Resources.text("starter.yaml");
  }

  /**
   * Returns the same for a model-exchange unit, linearised at its start values.
   *
   * @param unit an FMI 2 or 3 unit. It is native code, and is run
   * @param folder where the text will be saved, from which it names the unit
   */
  public static String starter(Path unit, Path folder) {
    Path from = folder.toAbsolutePath().normalize();
    Path whole = unit.toAbsolutePath().normalize();
    Path named = Objects.equals(from.getRoot(), whole.getRoot()) ? from.relativize(whole) : whole;
    return LinearisedProblem.of(Linearisation.of(unit), named.toString().replace('\\', '/'));
  }

  /**
   * Overrides {@code tube.method}.
   *
   * @param method what the tube assumes about the noise
   */
  public Problem withMethod(TubeMethod method) {
    return withDesign(spec.tube().method(method));
  }

  /**
   * Overrides {@code tube.steps}.
   *
   * @param steps how many samples a promise lasts
   */
  public Problem withTubeSteps(int steps) {
    return withDesign(spec.tube().steps(steps));
  }

  private Problem withDesign(TubeDesign design) {
    ProblemSpec changed = spec.withTube(design);
    return new Problem(changed, new SetUp(changed, setUp.storedTube()), progress, threads);
  }

  /**
   * Uses a stored tube in place of computing one.
   *
   * @param file a tube file that was made for this problem
   */
  public Problem withTubeFile(Path file) {
    return new Problem(spec, new SetUp(spec, file), progress, threads);
  }

  /**
   * Overrides {@code simulation.runs}.
   *
   * @param runs how many closed loops to simulate
   */
  public Problem withRuns(int runs) {
    Simulation now = spec.simulation();
    return sized(
        Checks.range("simulation.runs", runs, 1, Integer.MAX_VALUE), now.steps(), now.seed());
  }

  /**
   * Overrides {@code simulation.steps}.
   *
   * @param steps the samples of each run
   */
  public Problem withSteps(int steps) {
    Simulation now = spec.simulation();
    return sized(
        now.runs(), Checks.range("simulation.steps", steps, 1, Sizes.SIMULATION_STEPS), now.seed());
  }

  /**
   * Overrides {@code simulation.seed}.
   *
   * @param seed fixes all the noise of a simulation
   */
  public Problem withSeed(long seed) {
    return sized(spec.simulation().runs(), spec.simulation().steps(), seed);
  }

  private Problem sized(int runs, int steps, long seed) {
    return new Problem(spec.withSimulation(runs, steps, seed), setUp, progress, threads);
  }

  /**
   * Sets on how many threads to simulate, which changes no result.
   *
   * @param count from 1 to 1024; one for each core by default
   */
  public Problem withThreads(int count) {
    return new Problem(spec, setUp, progress, Checks.range("threads", count, 1, Sizes.THREADS));
  }

  /**
   * Reports long work.
   *
   * @param listener is told each task, and the share of it that is done
   */
  public Problem withProgress(Progress listener) {
    return new Problem(spec, setUp, listener, threads);
  }

  /** Returns the problem's name, which is its file's unless it states one. */
  public String name() {
    return spec.name();
  }

  /** Returns the tube. */
  public Tube tube() {
    return setUp.tube(progress);
  }

  /** Returns the tube's promise and margins, as {@code satmpc tube} prints them. */
  public String tubeText() {
    return Terminal.tube(name(), tube());
  }

  /** Returns a page of HTML about the tube. */
  public String tubeReport() {
    return TubeReport.of(spec, tube());
  }

  /** Returns a new controller, of the problem's type and at its set-point. */
  public Controller controller() {
    return setUp.controllers(progress).get();
  }

  /** Simulates the closed loop. */
  public Summary simulate() {
    try (Results results = run(false)) {
      return results.summary();
    }
  }

  /**
   * Does the same, and keeps what a report needs.
   *
   * @param compare whether the baselines run too, on the same noise
   */
  public Results run(boolean compare) {
    Supplier<Controller> controllers = setUp.controllers(progress);
    return new Results(Study.run(spec, tube(), controllers, compare, threads, progress));
  }

  /**
   * Estimates the noise, the sensors' noise and the drift from a log.
   *
   * @param log a CSV file or a sheet, with a column for the time and for each signal
   */
  public FittedNoise fit(Path log) {
    return fit(log, Map.of(), OptionalDouble.empty());
  }

  /**
   * Does the same for a log in other terms than the problem's.
   *
   * @param log a CSV file or a sheet
   * @param columns maps a signal's name, or {@code time}, to its column's, where they differ
   * @param period one step on the log's clock, if that is not {@code plant.dt}
   */
  public FittedNoise fit(Path log, Map<String, String> columns, OptionalDouble period) {
    return fit(log, new LogOptions(columns, period, spec.dt(), Optional.empty()));
  }

  /**
   * Does the same for a log whose dates could be read in two ways.
   *
   * @param log a CSV file or a sheet
   * @param columns maps a signal's name, or {@code time}, to its column's, where they differ
   * @param period one step on the log's clock, if that is not {@code plant.dt}
   * @param dayFirst whether 03/02/2026 is in February
   */
  public FittedNoise fit(
      Path log, Map<String, String> columns, OptionalDouble period, boolean dayFirst) {
    DateOrder order = dayFirst ? DateOrder.DAY_FIRST : DateOrder.MONTH_FIRST;
    return fit(log, new LogOptions(columns, period, spec.dt(), Optional.of(order)));
  }

  private FittedNoise fit(Path file, LogOptions options) {
    Log log =
        LogReader.read(
            file,
            spec.readingNames(),
            spec.plant().inputNames(),
            spec.plant().measuredNames(),
            options);
    return new FittedNoise(spec, NoiseFit.of(spec, log, progress), log.account());
  }

  /**
   * Exports the controller as an FMI 2 co-simulation unit, and returns that file's bytes. It needs
   * a C compiler.
   *
   * @param name the name of the unit's binary
   */
  public byte[] exportUnit(String name) throws IOException {
    // A tube that no controller can run on is refused here, and not in the importer.
    var unused = setUp.controllers(progress);
    progress.report("Packing the unit", 0);
    return UnitExport.of(spec, tube(), name);
  }

  /**
   * Returns a new controller, warmed up, that answers each line of the pipe's JSON with another.
   */
  public UnaryOperator<String> pipe() {
    return new Protocol(warmController(), spec, tube())::answer;
  }

  /**
   * Returns a new controller, warmed up, that is ready to run against an OPC UA server.
   *
   * @param link the link file, which names the server and its tags
   */
  public OpcUaLoop opcUa(Path link) {
    OpcUaLink checked = LinkFile.read(link, spec);
    SafeController controller = new SafeController(warmController(), spec.plant(), spec.limits());
    return new OpcUaLoop(new ControlLoop(checked, spec, controller, System.getenv()));
  }

  private Controller warmController() {
    Controller controller = controller();
    controller.warmUp(SafeController.WARM_UP);
    return controller;
  }
}
