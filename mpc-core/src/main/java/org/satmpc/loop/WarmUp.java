package org.satmpc.loop;

import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.satmpc.control.Controller;
import org.satmpc.control.Target;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Stepper;
import org.satmpc.tube.Tube;

/**
 * Steps a controller through every kind of step, so that the JIT compiler has seen them all. It
 * runs on the tube's own model, which is kicked now and then, harder and harder.
 */
final class WarmUp {
  private static final int RUN = 50;

  /** The sizes of kick, each twice the one before. */
  private static final int KICKS = 9;

  private final Controller controller;
  private final Runnable restart;
  private final AugmentedModel model;
  private final Stepper stepper;
  private final int[] sensed;
  private final double[] rest;
  private final double[] restInput;
  private final double[] state;
  private final double[] next;
  private final double[] loads;
  private final double[] outputs;
  private final double[] measurement;
  private final double[] input;
  private final RandomGenerator random = new SplittableRandom(1);
  private long step;

  /**
   * Prepares a warm-up.
   *
   * @param restart puts the controller as it will be before its first real step, whose branches are
   *     slow unless compiled code has taken them
   */
  WarmUp(Controller controller, Runnable restart, Tube tube) {
    this.controller = controller;
    this.restart = restart;
    Plant plant = tube.plant();
    model = new AugmentedModel(plant, tube.noise(), tube.limits(), tube.sensors().orElse(null));
    stepper = new Stepper(model.space());
    sensed = tube.sensors().map(sensors -> sensors.outputs(plant)).orElse(new int[0]);
    rest = controller.target().map(Target::state).orElse(plant.operatingState());
    restInput = controller.target().map(Target::input).orElse(plant.operatingInput());
    state = new double[model.states()];
    next = new double[state.length];
    loads = new double[model.loads()];
    outputs = new double[plant.outputs()];
    measurement = new double[controller.measurements()];
    input = new double[plant.inputs()];
  }

  /** Takes steps for about some time. */
  void run(Duration time) {
    long end = System.nanoTime() + time.toNanos();
    while (System.nanoTime() - end < 0) {
      measure();
      controller.step(measurement, input);
      advance();
    }
    // The compiler may have built a copy of the step into that loop. This one is too short to be
    // compiled, so it calls the same code as the user will.
    end += time.toNanos() / 10;
    for (int k = 0; k < KICKS * RUN && System.nanoTime() - end < 0; k++) {
      measure();
      controller.step(measurement, input);
      advance();
    }
  }

  private void measure() {
    if (step % RUN == 0) {
      kick(step / RUN);
    }
    stepper.outputs(state, loads, outputs);
    for (int i = 0; i < measurement.length; i++) {
      measurement[i] =
          step % 211 == 210 ? Double.NaN : sensed.length > 0 ? outputs[sensed[i]] : state[i];
    }
  }

  private void kick(long run) {
    double size = Math.scalb(0.01, (int) (run % KICKS));
    double[] start =
        Vec.of(rest.length, i -> rest[i] + size * model.stateUnit()[i] * random.nextGaussian());
    Vec.copy(start, state);
    model.space().hold(restInput, state);
    if (run % 4 == 0) {
      restart.run();
    } else {
      controller.resetToState(start);
    }
    if (run % 5 > 0) {
      controller.setApplied(restInput);
    }
  }

  private void advance() {
    controller.guaranteed();
    Arrays.fill(next, 0);
    stepper.addStep(state, input, loads, next);
    Vec.copy(next, state);
    step++;
  }
}
