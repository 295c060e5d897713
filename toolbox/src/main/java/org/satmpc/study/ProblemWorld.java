package org.satmpc.study;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Target;
import org.satmpc.fmi.UnitPlant;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.plant.StateSpace;
import org.satmpc.plantsim.LinearPlant;
import org.satmpc.plantsim.SimulatedPlant;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.problem.Schedules;
import org.satmpc.problem.Simulation;
import org.satmpc.sim.World;
import org.satmpc.tube.Tube;

/** The world of a problem file: its plant, its schedules and the controller's stage cost. */
public final class ProblemWorld implements World, AutoCloseable {
  /** A preview is renewed at each change, and after this many steps. */
  private static final int RENEWAL = 64;

  private final ProblemSpec problem;
  private final Schedules schedules;
  private final SimulatedPlant plant;
  private final Limits judged;
  private final StageCost cost;
  private final boolean needsStart;
  private final double[] initial;
  private final double[] firstInput;
  private final double[] firstSetpoint;
  private final int firstJump;
  private final int[] changes;
  private final NavigableMap<Integer, Limits> movedLimits = new TreeMap<>();
  private final int previewRows;

  /** Builds the world. Unless the problem says where it starts, that is at a target. */
  public static ProblemWorld of(ProblemSpec problem, Tube tube, Optional<Target> target) {
    return new ProblemWorld(
        problem,
        problem
            .simulation()
            .initial()
            .orElseGet(
                () ->
                    target
                        .or(
                            () ->
                                Study.firstTarget(
                                    problem, withinBareLimits(tube, problem.settings())))
                        .orElseThrow()
                        .state()),
        new StageCost(problem, settings -> withinBareLimits(tube, settings)));
  }

  /** Returns a controller that knows the targets within the bare limits. */
  private static Controller withinBareLimits(Tube tube, ControllerSettings settings) {
    return ControllerProvider.named("lqr").prepare(tube, settings).get();
  }

  private ProblemWorld(ProblemSpec problem, double[] initial, StageCost cost) {
    this.problem = problem;
    this.initial = initial;
    Simulation simulation = problem.simulation();
    Limits limits = problem.limits();
    schedules = simulation.schedules();

    needsStart =
        simulation.initialInput().isPresent()
            || LinearPlant.needsStart(problem.plant(), simulation.sensors(), limits);
    this.cost = cost;
    double[] operating = problem.plant().operatingInput();
    firstInput =
        simulation
            .initialInput()
            .orElseGet(
                () ->
                    Vec.of(
                        operating.length,
                        i -> Vec.clamp(operating[i], limits.inputMin()[i], limits.inputMax()[i])));
    judged = judged(limits);
    changes = schedules.changes().stream().mapToInt(step -> step).toArray();
    firstSetpoint = problem.settings().setpoint();
    schedules.limits().forEach((step, boxes) -> movedLimits.put(step, judged(boxes.in(limits))));
    previewRows =
        schedules.preview()
            ? RENEWAL
                + 2
                    * (problem.settings().horizon()
                        + StateSpace.of(problem.plant(), limits).shortestDelay())
            : 1;
    firstJump = schedules.firstJump().orElse(Integer.MAX_VALUE);
    plant =
        simulation.unit().isPresent()
            ? UnitPlant.open(simulation.unit().get(), problem.plant(), simulation.sensors())
            : new LinearPlant(simulation.plant(), simulation.noise(), simulation.sensors(), limits);
  }

  @Override
  public Limits limits() {
    return judged;
  }

  /** A world's state may have another size than the model's, as long as no limit is on it. */
  private Limits judged(Limits limits) {
    return limits.stateLimits(problem.plant()).stream()
            .allMatch(limit -> limit.output().isPresent())
        ? limits.withStateBox(new double[0], new double[0])
        : limits;
  }

  @Override
  public ScheduledRun start(RandomGenerator random) {
    return new ScheduledRun(
        plant.start(
            initial.length == problem.simulation().plant().states()
                ? initial
                : problem.simulation().plant().operatingState(),
            firstInput,
            schedules.measured().getOrDefault(0, new double[0]),
            random));
  }

  /** Returns how many runs there may be at once. */
  int mostRuns() {
    return plant.mostRuns();
  }

  @Override
  public void close() {
    plant.close();
  }

  private void inform(Controller controller, int step) {
    if (Arrays.binarySearch(changes, step) >= 0 || (schedules.preview() && step % RENEWAL == 0)) {
      schedules.tell(controller, firstSetpoint, step, previewRows);
    }
  }

  /**
   * Tells a controller all that a run would before a step, so that recorded measurements can be
   * replayed.
   */
  public void prepare(Controller controller, int step) {
    if (step == 0) {
      controller.reset();
      if (needsStart) {
        controller.resetToState(initial);
        controller.setApplied(firstInput);
      }
    }
    inform(controller, step);
  }

  /** One run. */
  public final class ScheduledRun implements Run {
    private final SimulatedPlant.Run run;
    private final double[] lastInput = firstInput.clone();
    private int step;

    private ScheduledRun(SimulatedPlant.Run run) {
      this.run = run;
      arrive();
    }

    private void arrive() {
      double[] levels = schedules.unmeasured().get(step);
      if (levels != null) {
        run.loads().setUnmeasured(levels);
      }
      double[] measured = schedules.measured().get(step);
      if (measured != null) {
        run.loads().setMeasured(measured);
      }
    }

    @Override
    public void begin(Controller controller) {
      // Where a unit hides its state and the problem does not give it, the filter starts cold.
      if (needsStart && (modelState().length > 0 || problem.simulation().initial().isPresent())) {
        controller.resetToState(modelState().length > 0 ? modelState() : initial);
      }
    }

    /** Returns the state if it is the model's, and else nothing. */
    public double[] modelState() {
      return run.state().length == initial.length ? run.state() : new double[0];
    }

    @Override
    public void end() {
      run.end();
    }

    @Override
    public Optional<double[]> initialInput() {
      return needsStart ? Optional.of(firstInput) : Optional.empty();
    }

    @Override
    public void inform(Controller controller) {
      ProblemWorld.this.inform(controller, step);
    }

    @Override
    public Optional<Limits> movedLimits() {
      return Optional.ofNullable(movedLimits.floorEntry(step)).map(Map.Entry::getValue);
    }

    @Override
    public Optional<double[]> movedInputMin() {
      return inputLimits().map(Schedules.Range::min);
    }

    @Override
    public Optional<double[]> movedInputMax() {
      return inputLimits().map(Schedules.Range::max);
    }

    private Optional<Schedules.Range> inputLimits() {
      return Optional.ofNullable(schedules.inputLimits().floorEntry(step)).map(Map.Entry::getValue);
    }

    @Override
    public Optional<double[]> price() {
      return cost.price(step);
    }

    @Override
    public double[] state() {
      return run.state().length > 0 ? run.state() : run.outputs();
    }

    @Override
    public double[] output() {
      return run.outputs();
    }

    /**
     * Returns the true unmeasured disturbances, and then the measured ones less their operating
     * values.
     */
    double[] loads() {
      return run.loads().values();
    }

    @Override
    public void measure(double[] measurement) {
      run.measure(measurement);
    }

    @Override
    public boolean withinModel() {
      return step < firstJump;
    }

    @Override
    public boolean diverged() {
      return run.diverged();
    }

    @Override
    public Optional<double[]> newSetpoint() {
      return Optional.ofNullable(schedules.setpoints().get(step));
    }

    @Override
    public double cost(double[] input) {
      return cost.at(step, output(), input, lastInput);
    }

    @Override
    public void advance(double[] input) {
      run.advance(input);
      Vec.copy(input, lastInput);
      step++;
      arrive();
    }
  }
}
