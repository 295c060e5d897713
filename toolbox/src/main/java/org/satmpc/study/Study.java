package org.satmpc.study;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.Target;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.error.NoSolutionException;
import org.satmpc.model.Progress;
import org.satmpc.model.StateLimit;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.problem.Simulation;
import org.satmpc.sim.MonteCarlo;
import org.satmpc.sim.Summary;
import org.satmpc.text.Text;
import org.satmpc.tube.Tube;

/**
 * The closed loop of a problem, simulated.
 *
 * @param problem with a set of models, its simulation is that of the worst one
 * @param summaries by controller: the problem's own first, then any baselines
 * @param baselines the sources of those, by name
 */
public record Study(
    ProblemSpec problem,
    Tube tube,
    ProblemWorld world,
    Supplier<Controller> controllers,
    Optional<Target> target,
    ModelRuns models,
    Map<String, Summary> summaries,
    Map<String, Supplier<Controller>> baselines,
    Robustness robustness)
    implements AutoCloseable {
  private static final List<String> COMPARED = List.of("stochastic-mpc", "nominal-mpc", "lqr");

  /** Runs the problem's controller and, if asked, the others on the same noise. */
  public static Study run(
      ProblemSpec problem, Tube tube, boolean compare, int threads, Progress progress) {
    return run(
        problem,
        tube,
        prepare(problem.controller(), problem, tube, progress),
        compare,
        threads,
        progress);
  }

  /** Does the same for controllers that have been prepared. */
  public static Study run(
      ProblemSpec given,
      Tube tube,
      Supplier<Controller> controllers,
      boolean compare,
      int threads,
      Progress progress) {
    Optional<Target> target = firstTarget(given, controllers.get());
    ModelRuns models =
        ModelRuns.of(
            given.simulation(),
            (name, simulation) -> {
              try (ProblemWorld world =
                  ProblemWorld.of(given.withSimulation(simulation), tube, target)) {
                return monteCarlo(world, controllers, simulation, threads, name, progress);
              }
            });
    ProblemSpec problem =
        models.worst().map(name -> given.withSimulation(given.simulation().on(name))).orElse(given);

    ProblemWorld world = ProblemWorld.of(problem, tube, target);
    Study study =
        new Study(
            problem,
            tube,
            world,
            controllers,
            target,
            models,
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new Robustness(problem, tube));
    try {
      study.simulate(compare, Math.min(threads, world.mostRuns()), progress);
      return study;
    } catch (RuntimeException failure) {
      study.close();
      throw failure;
    }
  }

  /** Does what the command run does, and returns why that fails. */
  public static Optional<String> refusal(Supplier<ProblemSpec> source) {
    try {
      ProblemSpec problem = source.get();
      run(problem, problem.tube().compute(), false, 1, Progress.NONE).close();
      return Optional.empty();
    } catch (InvalidProblemException | NoSolutionException refused) {
      return Optional.of(String.valueOf(refused.getMessage()));
    }
  }

  @Override
  public void close() {
    world.close();
  }

  private void simulate(boolean compare, int threads, Progress progress) {
    for (String name :
        Stream.concat(Stream.of(problem.controller()), compare ? COMPARED.stream() : Stream.empty())
            .distinct()
            .toList()) {
      Supplier<Controller> source =
          summaries.isEmpty() ? controllers : prepare(name, problem, tube, progress);
      if (!summaries.isEmpty()) {
        baselines.put(name, source);
      }
      Optional<Summary> known =
          models.worst().filter(worst -> summaries.isEmpty()).map(models.summaries()::get);
      summaries.put(
          name,
          known.orElseGet(
              () -> monteCarlo(world, source, problem.simulation(), threads, name, progress)));
    }
  }

  private static Summary monteCarlo(
      ProblemWorld world,
      Supplier<Controller> controllers,
      Simulation simulation,
      int threads,
      String name,
      Progress progress) {
    return MonteCarlo.of(world, controllers)
        .runs(simulation.runs())
        .steps(simulation.steps())
        .seed(simulation.seed())
        .threads(threads)
        .progress((task, fraction) -> progress.report(task + " " + name, fraction))
        .run();
  }

  /** Returns a new controller's target for the first set-point, under what holds at step 0. */
  public static Optional<Target> firstTarget(ProblemSpec problem, Controller controller) {
    problem.simulation().schedules().tell(controller, problem.settings().setpoint(), 0, 1);
    controller.setSetpoint(problem.settings().setpoint());
    return controller.target();
  }

  /** Prepares a controller by name, and checks that it is one for this plant. */
  public static Supplier<Controller> prepare(
      String name, ProblemSpec problem, Tube tube, Progress progress) {
    progress.report("Building " + name, 0);
    Supplier<Controller> controllers =
        ControllerProvider.named(name).prepare(tube, problem.settings());
    Controller sample = controllers.get();
    Checks.require(
        sample.measurements()
                == tube.sensors()
                    .map(sensors -> sensors.noise().size())
                    .orElse(tube.plant().states())
            && sample.outputs() == tube.plant().outputs()
            && sample.inputs() == tube.plant().inputs(),
        "The controller "
            + name
            + " has "
            + Text.count(sample.measurements(), "measurement")
            + ", "
            + Text.count(sample.outputs(), "output")
            + " and "
            + Text.count(sample.inputs(), "input")
            + ", which is not the plant's size.");
    return controllers;
  }

  /** Returns the summary of the problem's own controller. */
  public Summary summary() {
    return summaries.values().iterator().next();
  }

  /** Names the entries of {@link Summary#byLimit}. */
  public List<String> limitNames() {
    return Stream.concat(
            problem.limits().stateLimits(problem.plant()).stream()
                .filter(limit -> limit.violation().isPresent())
                .map(StateLimit::name),
            Stream.of("other limits"))
        .limit(summary().byLimit().size())
        .toList();
  }

  /** Tells whether the controller is the one that keeps the tube's margins. */
  public boolean usesTube() {
    return usesTube(problem);
  }

  static boolean usesTube(ProblemSpec problem) {
    return problem.controller().equals(COMPARED.get(0));
  }
}
