package org.satmpc.sim;

import java.util.Optional;
import java.util.random.RandomGenerator;
import org.satmpc.check.Checks;
import org.satmpc.control.Controller;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.plantsim.LinearPlant;
import org.satmpc.plantsim.SimulatedPlant;

/** A linear plant from a fixed start, with the input before it at the operating point. */
final class LinearWorld implements World {
  private final LinearPlant plant;
  private final Limits limits;
  private final boolean needsStart;
  private final double[] measured;
  private final double[] initial;
  private final double[] firstInput;

  LinearWorld(
      Plant model, Noise noise, Optional<Sensors> sensors, Limits limits, double[] initial) {
    Checks.length("simulation.initial", initial.length, model.states(), "state");
    plant = new LinearPlant(model, noise, sensors, limits);
    this.limits = limits;
    needsStart = LinearPlant.needsStart(model, sensors, limits);
    measured = model.operatingDisturbance();
    this.initial = initial.clone();
    firstInput =
        Vec.of(
            model.inputs(),
            i -> Vec.clamp(model.operatingInput()[i], limits.inputMin()[i], limits.inputMax()[i]));
  }

  @Override
  public Limits limits() {
    return limits;
  }

  @Override
  public Run start(RandomGenerator random) {
    SimulatedPlant.Run run = plant.start(initial, firstInput, measured, random);
    return new Run() {
      @Override
      public void begin(Controller controller) {
        if (needsStart && controller.states() == initial.length) {
          controller.resetToState(initial);
        }
      }

      @Override
      public Optional<double[]> initialInput() {
        return needsStart ? Optional.of(firstInput) : Optional.empty();
      }

      @Override
      public double[] state() {
        return run.state();
      }

      @Override
      public double[] output() {
        return run.outputs();
      }

      @Override
      public void measure(double[] measurement) {
        run.measure(measurement);
      }

      @Override
      public boolean diverged() {
        return run.diverged();
      }

      @Override
      public void advance(double[] input) {
        run.advance(input);
      }
    };
  }
}
