package org.satmpc.plantsim;

import java.util.random.RandomGenerator;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Noise;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Plant;

/**
 * One run's disturbances: the unmeasured ones, which drift, and then the measured ones less their
 * operating values.
 */
public final class Loads {
  private final NoiseSource.Realisation drift;
  private final double[] operating;
  private final double[] values;
  private final double[] levels;
  private final double[] change;

  public Loads(Plant plant, NoiseSource drift, double[] measured, RandomGenerator random) {
    this.drift = drift.start(random);
    operating = plant.operatingDisturbance();
    change = new double[plant.unmeasured().map(Disturbances::size).orElse(0)];
    levels = change.clone();
    values = new double[change.length + operating.length];
    setMeasured(measured);
  }

  public static NoiseSource driftOf(Plant plant) {
    return plant
        .unmeasured()
        .map(known -> Noise.withCovariance(known.drift()).source())
        .orElse(random -> w -> {});
  }

  public double[] values() {
    return values;
  }

  /** Sets the levels on top of which the unmeasured ones drift. */
  public void setUnmeasured(double[] next) {
    for (int i = 0; i < levels.length; i++) {
      values[i] = (values[i] - levels[i]) + next[i];
      levels[i] = next[i];
    }
  }

  public void setMeasured(double[] next) {
    for (int i = 0; i < operating.length; i++) {
      values[levels.length + i] = next[i] - operating[i];
    }
  }

  public double measured(int index) {
    return operating[index] + values[levels.length + index];
  }

  public void advance() {
    drift.next(change);
    Vec.addScaled(1, change, values);
  }
}
