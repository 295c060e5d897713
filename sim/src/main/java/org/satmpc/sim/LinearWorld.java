package org.satmpc.sim;

import java.util.random.RandomGenerator;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Plant;

/** A linear plant with additive noise. */
final class LinearWorld implements World {
  private final double[][] a;
  private final double[][] b;
  private final double[] offset;
  private final NoiseSource noise;
  private final Limits limits;
  private final double[] initial;
  private final Runaway runaway;

  LinearWorld(Plant plant, NoiseSource noise, Limits limits, double[] initial) {
    a = plant.a();
    b = plant.b();
    offset = plant.offset();
    this.noise = noise;
    this.limits = limits;
    this.initial = initial;
    runaway = new Runaway(plant, limits);
  }

  @Override
  public Limits limits() {
    return limits;
  }

  @Override
  public Run start(RandomGenerator random) {
    NoiseSource.Realisation disturbances = noise.start(random);
    double[] state = initial.clone();
    double[] next = new double[state.length];
    return new Run() {
      @Override
      public double[] state() {
        return state;
      }

      @Override
      public boolean diverged() {
        return runaway.isBeyondRecall(state);
      }

      @Override
      public void advance(double[] input) {
        disturbances.next(next);
        Vec.addScaled(1, offset, next);
        Vec.multiplyAdd(a, state, next);
        Vec.multiplyAdd(b, input, next);
        Vec.copy(next, state);
      }
    };
  }
}
