package org.satmpc.plant;

import java.util.List;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;

/**
 * All that a controller knows about a plant: x⁺ = Ax + Bu + offset + w, in scaled units.
 *
 * @param noise the covariance of w
 */
public record AugmentedModel(
    ScaledPlant plant, double[] offset, Mat noise, List<String> inputNames) {
  /** Scales a plant whose sizes have been checked against its noise and limits. */
  public static AugmentedModel of(Plant plant, Noise noise, Limits limits) {
    ScaledPlant scaled = ScaledPlant.of(plant, noise, limits);
    double[] inverse = Vec.reciprocal(scaled.stateUnit());
    return new AugmentedModel(
        scaled,
        Mat.diagonal(inverse).times(plant.offset()),
        Mat.of(noise.covariance()).scaleBoth(inverse),
        plant.inputNames());
  }

  public int states() {
    return plant.states();
  }

  public int inputs() {
    return plant.inputs();
  }

  public double[] stateUnit() {
    return plant.stateUnit();
  }

  public double[] inputUnit() {
    return plant.inputUnit();
  }
}
