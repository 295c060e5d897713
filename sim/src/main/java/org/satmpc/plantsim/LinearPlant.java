package org.satmpc.plantsim;

import java.util.Arrays;
import java.util.Optional;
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
public final class LinearPlant {
  private static final NoiseSource SILENT = random -> w -> {};

  private final Plant plant;
  private final Stepper stepper;
  private final NoiseSource noise;
  private final NoiseSource drift;
  private final NoiseSource sensorNoise;
  private final int[] sensed;
  private final Runaway runaway;

  /** Prepares a plant. With no sensors, its state is measured. */
  public LinearPlant(Plant plant, Noise noise, Optional<Sensors> sensors, Limits limits) {
    Checks.length("The noise", noise.size(), plant.states(), "state");
    this.plant = plant;
    this.noise = noise.source();
    stepper = new Stepper(StateSpace.of(plant, limits));
    drift =
        plant
            .unmeasured()
            .map(known -> Noise.withCovariance(known.drift()).source())
            .orElse(SILENT);
    sensorNoise = sensors.map(known -> known.noise().source()).orElse(SILENT);
    sensed = sensors.map(known -> known.outputs(plant)).orElse(new int[0]);
    runaway = new Runaway(plant, limits);
  }

  /** Tells whether a controller needs to be told the state and the input that a run starts from. */
  public boolean needsStart() {
    return sensed.length > 0
        || plant.unmeasured().isPresent()
        || stepper.space().size() > plant.states();
  }

  /** Starts a run, after an input that has been applied for a long time. */
  public Run start(double[] state, double[] input, RandomGenerator random) {
    return new Run(state, input, random);
  }

  /** One run. The arrays that it returns are its own. */
  public final class Run {
    private final NoiseSource.Realisation disturbances;
    private final NoiseSource.Realisation drifts;
    private final NoiseSource.Realisation errors;
    private final double[] whole;
    private final double[] next;
    private final double[] state;
    private final double[] outputs = new double[plant.outputs()];
    private final double[] loads = new double[stepper.space().loads()];
    private final double[] levels = new double[loads.length];
    private final double[] change = new double[stepper.space().unmeasured()];

    private Run(double[] initial, double[] input, RandomGenerator random) {
      disturbances = noise.start(random);
      drifts = drift.start(random);
      errors = sensorNoise.start(random);
      whole = Arrays.copyOf(initial, stepper.space().size());
      stepper.space().hold(input, whole);
      next = new double[whole.length];
      state = initial.clone();
    }

    public double[] state() {
      return state;
    }

    public double[] outputs() {
      Vec.copy(state, whole);
      stepper.outputs(whole, loads, outputs);
      return outputs;
    }

    /**
     * Returns the unmeasured disturbances, and then the measured ones less their operating values.
     */
    public double[] loads() {
      return loads;
    }

    /** Sets the levels of some loads, from a place on. Any drift lies on top of them. */
    public void setLevels(int first, double[] values) {
      for (int i = 0; i < values.length; i++) {
        loads[first + i] = (loads[first + i] - levels[first + i]) + values[i];
        levels[first + i] = values[i];
      }
    }

    /**
     * Sets the measured disturbances. Before the first step, they have stood there for a long time.
     */
    public void setMeasured(double[] values, boolean first) {
      double[] operating = plant.operatingDisturbance();
      setLevels(change.length, Vec.of(values.length, i -> values[i] - operating[i]));
      if (first) {
        stepper.space().holdLoads(loads, whole);
      }
    }

    public void measure(double[] measurement) {
      Checks.length(
          "The controller's measurement",
          measurement.length,
          sensed.length > 0 ? sensed.length : state.length,
          sensed.length > 0 ? "sensor" : "state");
      if (sensed.length == 0) {
        Vec.copy(state, measurement);
        return;
      }
      errors.next(measurement);
      double[] values = outputs();
      for (int i = 0; i < sensed.length; i++) {
        measurement[i] += values[sensed[i]];
      }
    }

    public void advance(double[] input) {
      Vec.copy(state, whole);
      disturbances.next(state);
      Arrays.fill(next, 0);
      Vec.copy(state, next);
      stepper.addStep(whole, input, loads, next);
      Vec.copy(next, whole);
      System.arraycopy(next, 0, state, 0, state.length);
      drifts.next(change);
      Vec.addScaled(1, change, loads);
    }

    /**
     * Tells whether no input can stop the state from running away. Under loads, that is not known.
     */
    public boolean diverged() {
      return loads.length == 0 && runaway.isBeyondRecall(state);
    }
  }
}
