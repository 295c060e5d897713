package org.satmpc.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.model.StateLimit;
import org.satmpc.plantsim.Actuators;
import org.satmpc.problem.Simulation;
import org.satmpc.random.Seeds;

/**
 * The first runs of a study, replayed from the same seeds and kept at evenly spaced steps.
 *
 * @param steps the steps that were kept
 * @param runs by run and then by kept step
 */
public record Trace(int[] steps, List<List<Sample>> runs) {
  private static final double MAX_REPLAYED_STEPS = 1e6;
  private static final double MAX_VALUES = 4e6;

  /**
   * One step. The nominal state and input are empty for a controller that has none, and the state
   * where the world hides it.
   */
  public record Sample(
      double[] state,
      double[] input,
      double[] change,
      double[] nominalState,
      double[] nominalInput,
      double[] output,
      double[] nominalOutput,
      double[] estimate,
      double[] disturbance,
      double[] disturbanceEstimate,
      double[] measured,
      Status status,
      boolean guaranteed) {}

  /** Tells whether at least one run of a study is short enough to replay. */
  public static boolean isCheap(Study study) {
    return study.summary().steps() <= MAX_REPLAYED_STEPS;
  }

  /** Replays up to some runs, and keeps up to some steps of each. */
  public static Trace of(Study study, int maxRuns, int maxSteps) {
    return of(study, study.controllers(), maxRuns, maxSteps);
  }

  /** Does the same for a baseline. */
  public static Trace of(Study study, Supplier<Controller> controllers, int maxRuns, int maxSteps) {
    Simulation simulation = study.problem().simulation();
    Plant plant = study.problem().plant();
    double perSample = 3.0 * (plant.states() + plant.inputs() + plant.outputs()) + 32;
    int stride = (int) Math.ceil(simulation.steps() / Math.min(maxSteps, MAX_VALUES / perSample));
    int[] steps =
        IntStream.iterate(0, step -> step < simulation.steps(), step -> step + stride).toArray();
    double affordable =
        Math.min(MAX_REPLAYED_STEPS / simulation.steps(), MAX_VALUES / (perSample * steps.length));
    int runs = (int) Vec.clamp(affordable, 1, Math.min(maxRuns, simulation.runs()));
    return new Trace(
        steps,
        IntStream.range(0, runs)
            .mapToObj(run -> replay(study, controllers.get(), run, stride))
            .toList());
  }

  private static List<Sample> replay(Study study, Controller controller, int index, int stride) {
    Simulation simulation = study.problem().simulation();
    ProblemWorld.ScheduledRun run = study.world().start(Seeds.stream(simulation.seed(), index));

    Actuators actuators = new Actuators(study.world().limits());
    actuators.start(run.initialInput());
    double[] last = run.initialInput().orElse(Vec.filled(controller.inputs(), Double.NaN)).clone();
    double[] input = new double[controller.inputs()];
    double[] measurement = new double[controller.measurements()];
    run.begin(controller);
    run.initialInput().ifPresent(controller::setApplied);
    List<Sample> samples = new ArrayList<>();
    for (int step = 0; step < simulation.steps(); step++) {
      run.newSetpoint().ifPresent(controller::setSetpoint);
      run.inform(controller);
      run.measure(measurement);
      Status status = controller.step(measurement, input);
      actuators.move(run.movedInputMin(), run.movedInputMax());
      actuators.saturate(input);
      if (step % stride == 0) {
        samples.add(
            new Sample(
                run.modelState().clone(),
                input.clone(),
                Vec.of(input.length, i -> input[i] - last[i]),
                controller.nominalState(),
                controller.nominalInput(),
                run.output().clone(),
                controller.nominalOutput(),
                controller.estimate(),
                run.loads().clone(),
                controller.disturbanceEstimate(),
                Optional.ofNullable(simulation.schedules().measured().floorEntry(step))
                    .map(Map.Entry::getValue)
                    .orElse(new double[0]),
                status,
                controller.guaranteed()));
      }
      run.advance(input);
      Vec.copy(input, last);
    }
    run.end();
    return samples;
  }

  /** Returns a percentile, from 0 to 100, of some quantity over the runs, at each kept step. */
  public double[] percentile(ToDoubleFunction<Sample> quantity, double percent) {
    int rank = (int) Math.round(percent / 100 * (runs.size() - 1));
    return Vec.of(
        steps.length,
        k ->
            runs.stream()
                .mapToDouble(run -> quantity.applyAsDouble(run.get(k)))
                .sorted()
                .toArray()[rank]);
  }

  /** Returns the quantity that a limit is about. */
  public static double valueOf(StateLimit limit, double[] state, double[] output) {
    return limit.output().isPresent()
        ? output[limit.output().getAsInt()]
        : Vec.dot(limit.row(), state);
  }
}
