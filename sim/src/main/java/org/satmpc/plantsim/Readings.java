package org.satmpc.plantsim;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Vec;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;

/** What a controller sees of a plant: its sensors or, with none, its state. It is immutable. */
public final class Readings {
  private final NoiseSource noise;
  private final int[] sensed;

  public Readings(Plant plant, Optional<Sensors> sensors) {
    noise = sensors.map(known -> known.noise().source()).orElse(random -> w -> {});
    sensed = sensors.map(known -> known.outputs(plant)).orElse(new int[0]);
  }

  /** Returns what writes a run's measurement. */
  public Consumer<double[]> of(SimulatedPlant.Run run, RandomGenerator random) {
    NoiseSource.Realisation errors = noise.start(random);
    return measurement -> {
      double[] values = sensed.length > 0 ? run.outputs() : run.state();
      Checks.length(
          "The controller's measurement",
          measurement.length,
          sensed.length > 0 ? sensed.length : values.length,
          sensed.length > 0 ? "sensor" : "state");
      if (sensed.length == 0) {
        Vec.copy(values, measurement);
        return;
      }
      errors.next(measurement);
      for (int i = 0; i < sensed.length; i++) {
        measurement[i] += values[sensed[i]];
      }
    };
  }
}
