package org.satmpc.sim;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.control.Status;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.plant.InputUnits;
import org.satmpc.plantsim.Actuators;
import org.satmpc.random.Seeds;

/** One thread's share of a study. */
final class Runner {
  /** Progress is published, and interruption noticed, once in this many steps. */
  private static final int STRIDE = 1024;

  /** An input within this share of its range, or of the limit itself, is on that limit. */
  private static final double ROUNDING = 1e-9;

  private final World world;
  private final Supplier<? extends Controller> controllers;
  private final Violations violations;
  private final PromiseCount promise;
  private final int steps;
  private final AtomicLong stepsDone;

  private final double[] rounding;
  private final double[] measurement;
  private final double[] input;
  private final double[] lastPrice;
  private final Tally tally = new Tally();
  private final Limits declared;
  private final Actuators actuators;
  private Violations.Bounds bounds;
  private Controller controller;
  private int unpublished;

  Runner(
      World world,
      Supplier<? extends Controller> controllers,
      Violations violations,
      PromiseCount promise,
      int steps,
      AtomicLong stepsDone) {
    this.world = world;
    this.controllers = controllers;
    this.violations = violations;
    this.promise = promise;
    this.steps = steps;
    this.stepsDone = stepsDone;
    controller = controllers.get();
    double[] min = world.limits().inputMin();
    double[] max = world.limits().inputMax();
    Checks.length("limits.input.min", min.length, controller.inputs(), "input");
    rounding =
        Vec.of(
            min.length,
            i -> ROUNDING * (max[i] - min[i] < InputUnits.STAND_IN ? max[i] - min[i] : 1));
    declared = world.limits();
    actuators = new Actuators(declared);
    bounds = violations.boundsIn(declared);
    measurement = new double[controller.measurements()];
    input = new double[controller.inputs()];
    lastPrice = new double[input.length];
  }

  Tally run(AtomicLong nextRun, int runs, long seed) {
    for (long run = nextRun.getAndIncrement(); run < runs; run = nextRun.getAndIncrement()) {
      World.Run started = world.start(Seeds.stream(seed, run));
      try {
        simulate(started);
      } finally {
        started.end();
      }
    }
    return tally;
  }

  private void simulate(World.Run run) {
    controller.reset();
    run.begin(controller);
    Optional<double[]> before = run.initialInput();
    before.ifPresent(controller::setApplied);
    actuators.start(before);
    boolean needsOutputs = violations.needsOutputs();
    Growth growth = new Growth(run.state(), steps);
    int firstChange = -1;
    long streak = 0;
    int counted = -1;
    double cost = 0;
    double bill = 0;
    Arrays.fill(lastPrice, Double.NaN);
    for (int step = 0; step < steps; step++) {
      Optional<double[]> setpoint = run.newSetpoint();
      if (setpoint.isPresent()) {
        controller.setSetpoint(setpoint.get());
        growth.commanded(step);
        firstChange = firstChange < 0 ? step : firstChange;
      }
      run.inform(controller);
      Limits standing = run.movedLimits().orElse(declared);
      if (!standing.equals(bounds.limits())) {
        bounds = violations.boundsIn(standing);
        growth.commanded(step);
      }
      if (actuators.move(run.movedInputMin(), run.movedInputMax())) {
        growth.commanded(step);
      }
      run.measure(measurement);
      long start = System.nanoTime();
      Status status = controller.step(measurement, input);
      tally.step(System.nanoTime() - start, status, controller.guaranteed());
      streak = controller.guaranteed() ? streak + 1 : 0;
      saturate();
      cost += run.cost(input);
      Optional<double[]> price = run.price();
      if (price.isPresent()) {
        Checks.length("The world's price", price.get().length, input.length, "input");
        bill += Vec.dot(price.get(), input);
        tally.priced = true;
        if (!Arrays.equals(price.get(), lastPrice)) {
          growth.commanded(step);
          Vec.copy(price.get(), lastPrice);
        }
      }
      run.advance(input);
      double[] state = run.state();
      double[] output = needsOutputs ? run.output() : state;
      violations.record(step, state, output, bounds);
      growth.record(step, state);
      if (!run.withinModel()) {
        growth.commanded(step);
      }
      if (streak > 0 && run.withinModel()) {
        // A plugin that tells no age is taken to anchor whenever its guarantee begins.
        long age = controller.tubeAge() > 0 ? controller.tubeAge() : streak;
        int anchoring = (int) Math.max(0, step + 1 - age);
        if (anchoring != counted) {
          promise.anchored(anchoring);
          counted = anchoring;
        }
        promise.record(step, age, state, output, bounds);
      }
      publish();
    }
    tally.cost.add(cost);
    tally.bill.add(bill);
    tally.divergedRuns += growth.diverged() || run.diverged() ? 1 : 0;
    // A reset keeps the set-point, which the next run must not inherit.
    if (firstChange >= 0) {
      Controller used = controller;
      controller = controllers.get();
      Checks.require(
          firstChange == 0 || !isSame(used, controller),
          "The supplier of controllers gave the same one again, so the next run would start at this"
              + " one's last set-point. Give a new one at each call, as mpc::newInstance does.");
    }
  }

  @SuppressWarnings("ReferenceEquality") // Equal controllers that share no state are harmless.
  private static boolean isSame(Controller one, Controller other) {
    return one == other;
  }

  /** Requires that two threads do not step one controller. */
  void requireApartFrom(Runner other) {
    Checks.require(
        !isSame(controller, other.controller),
        "The supplier of controllers gave the same one to two threads, and a controller belongs to"
            + " one. Give a new one at each call, as mpc::newInstance does, or use threads(1).");
  }

  private void saturate() {
    boolean beyond = actuators.saturate(input);
    boolean saturated = false;
    for (int i = 0; i < input.length; i++) {

      double near = rounding[i] + ROUNDING * Math.abs(input[i]);
      saturated |= !(input[i] - actuators.min(i) > near && actuators.max(i) - input[i] > near);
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
