package org.satmpc.plantsim;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.plant.StateSpace;
import org.satmpc.plant.Stepper;

/** A linear plant with its noise, its drifting disturbances and its sensors. It is immutable. */
public final class LinearPlant implements SimulatedPlant {
  private final Plant plant;
  private final Stepper stepper;
  private final NoiseSource noise;
  private final NoiseSource drift;
  private final Readings readings;
  private final Runaway runaway;

  /** Prepares a plant. With no sensors, its state is measured. */
  public LinearPlant(Plant plant, Noise noise, Optional<Sensors> sensors, Limits limits) {
    Checks.length("The noise", noise.size(), plant.states(), "state");
    this.plant = plant;
    this.noise = noise.source();
    stepper = new Stepper(StateSpace.of(plant, limits));
    drift = Loads.driftOf(plant);
    readings = new Readings(plant, sensors);
    runaway = new Runaway(plant, limits);
  }

  /**
   * Tells whether a plant's controller needs to be told the state and the input that a run starts
   * from.
   */
  public static boolean needsStart(Plant plant, Optional<Sensors> sensors, Limits limits) {
    return sensors.isPresent()
        || plant.unmeasured().isPresent()
        || StateSpace.of(plant, limits).size() > plant.states();
  }

  @Override
  public Run start(double[] state, double[] input, double[] measured, RandomGenerator random) {
    return new LinearRun(state, input, measured, random);
  }

  private final class LinearRun implements Run {
    private final NoiseSource.Realisation disturbances;
    private final Loads loads;
    private final Consumer<double[]> sensors;
    private final double[] whole;
    private final double[] next;
    private final double[] state;
    private final double[] outputs = new double[plant.outputs()];

    LinearRun(double[] initial, double[] input, double[] measured, RandomGenerator random) {
      disturbances = noise.start(random);
      loads = new Loads(plant, drift, measured, random);
      sensors = readings.of(this, random);
      whole = Arrays.copyOf(initial, stepper.space().size());
      stepper.space().hold(input, whole);
      stepper.space().holdLoads(loads.values(), whole);
      next = new double[whole.length];
      state = initial.clone();
    }

    @Override
    public double[] state() {
      return state;
    }

    @Override
    public double[] outputs() {
      Vec.copy(state, whole);
      stepper.outputs(whole, loads.values(), outputs);
      return outputs;
    }

    @Override
    public Loads loads() {
      return loads;
    }

    @Override
    public void measure(double[] measurement) {
      sensors.accept(measurement);
    }

    @Override
    public void advance(double[] input) {
      Vec.copy(state, whole);
      disturbances.next(state);
      Arrays.fill(next, 0);
      Vec.copy(state, next);
      stepper.addStep(whole, input, loads.values(), next);
      Vec.copy(next, whole);
      System.arraycopy(next, 0, state, 0, state.length);
      loads.advance();
    }

    @Override
    public boolean diverged() {
      return loads.values().length == 0 && runaway.isBeyondRecall(state);
    }
  }
}
