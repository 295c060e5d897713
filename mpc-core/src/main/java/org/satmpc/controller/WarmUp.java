package org.satmpc.controller;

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

/** Steps a controller through every kind of step, so that the JIT compiler has seen them all. */
public final class WarmUp {
  private static final int RUN = 50;

  private WarmUp() {}

  /**
   * Runs a controller on the tube's own model for some time. It is kicked now and then, harder and
   * harder.
   *
   * @param restart puts the controller as it will be before its first real step, whose branches are
   *     slow unless compiled code has taken them
   */
  public static void run(Controller controller, Runnable restart, Tube tube, Duration time) {
    Plant plant = tube.plant();
    AugmentedModel model =
        new AugmentedModel(plant, tube.noise(), tube.limits(), tube.sensors().orElse(null));
    Stepper stepper = new Stepper(model.space());
    int[] sensed = tube.sensors().map(sensors -> sensors.outputs(plant)).orElse(new int[0]);
    double[] rest = controller.target().map(Target::state).orElse(plant.operatingState());
    double[] restInput = controller.target().map(Target::input).orElse(plant.operatingInput());
    double[] state = new double[model.states()];
    double[] next = new double[state.length];
    double[] loads = new double[model.loads()];
    double[] outputs = new double[plant.outputs()];
    double[] measurement = new double[controller.measurements()];
    double[] input = new double[plant.inputs()];
    RandomGenerator random = new SplittableRandom(1);
    long end = System.nanoTime() + time.toNanos();
    for (long step = 0; System.nanoTime() - end < 0; step++) {
      long run = step / RUN;
      if (step % RUN == 0) {
        double[] start =
            Vec.of(
                rest.length,
                i ->
                    rest[i]
                        + Math.scalb(0.01, (int) (run % 9))
                            * model.stateUnit()[i]
                            * random.nextGaussian());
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
      stepper.outputs(state, loads, outputs);
      for (int i = 0; i < measurement.length; i++) {
        measurement[i] =
            step % 211 == 210 ? Double.NaN : sensed.length > 0 ? outputs[sensed[i]] : state[i];
      }
      controller.step(measurement, input);
      controller.guaranteed();
      Arrays.fill(next, 0);
      stepper.addStep(state, input, loads, next);
      Vec.copy(next, state);
    }
  }
}
