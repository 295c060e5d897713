package org.satmpc.sim;

import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.linalg.Vec;
import org.satmpc.random.Seeds;

/** One thread's share of a study. */
final class Runner {
  /** Progress is published, and interruption noticed, once in this many steps. */
  private static final int STRIDE = 1024;

  private final World world;
  private final Supplier<? extends Controller> controllers;
  private final Violations violations;
  private final int steps;
  private final AtomicLong stepsDone;
  private final double[] min;
  private final double[] max;
  private final double[] measurement;
  private final double[] input;
  private final Tally tally = new Tally();
  private Controller controller;
  private int unpublished;

  Runner(
      World world,
      Supplier<? extends Controller> controllers,
      Violations violations,
      int steps,
      AtomicLong stepsDone) {
    this.world = world;
    this.controllers = controllers;
    this.violations = violations;
    this.steps = steps;
    this.stepsDone = stepsDone;
    controller = controllers.get();
    min = world.limits().inputMin();
    max = world.limits().inputMax();
    Checks.length("limits.input.min", min.length, controller.inputs(), "input");
    measurement = new double[controller.states()];
    input = new double[controller.inputs()];
  }

  Tally run(AtomicLong nextRun, int runs, long seed) {
    for (long run = nextRun.getAndIncrement(); run < runs; run = nextRun.getAndIncrement()) {
      simulate(world.start(Seeds.stream(seed, run)));
    }
    return tally;
  }

  private void simulate(World.Run run) {
    Checks.length("The world's state", run.state().length, measurement.length, "state");
    controller.reset();
    boolean retargeted = false;
    double cost = 0;
    for (int step = 0; step < steps; step++) {
      Optional<double[]> setpoint = run.newSetpoint();
      if (setpoint.isPresent()) {
        controller.setSetpoint(setpoint.get());
        retargeted = true;
      }
      run.measure(measurement);
      long start = System.nanoTime();
      Status status = controller.step(measurement, input);
      tally.step(System.nanoTime() - start, status, controller.guaranteed());
      saturate();
      cost += run.cost(input);
      run.advance(input);
      violations.record(step, run.state());
      publish();
    }
    tally.addCost(cost);
    // A reset keeps the set-point, which the next run must not inherit.
    if (retargeted) {
      controller = controllers.get();
    }
  }

  private void saturate() {
    boolean beyond = false;
    boolean saturated = false;
    for (int i = 0; i < input.length; i++) {
      if (!(input[i] > min[i] && input[i] < max[i])) {
        saturated = true;
        beyond |= input[i] != min[i] && input[i] != max[i];
        input[i] = Vec.saturate(input[i], min[i], max[i]);
      }
    }
    tally.inputViolations += beyond ? 1 : 0;
    tally.saturatedSteps += saturated ? 1 : 0;
  }

  private void publish() {
    if (++unpublished == STRIDE) {
      unpublished = 0;
      stepsDone.addAndGet(STRIDE);
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException();
      }
    }
  }
}
