package org.satmpc.plantsim;

import java.util.List;
import java.util.function.Predicate;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Eigenmode;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.plant.ScaledPlant;

/**
 * Knows the states of a linear plant from which no input within its limits can stop it running
 * away.
 */
public final class Runaway {
  private final List<Predicate<double[]>> tests;

  public Runaway(Plant plant, Limits limits) {
    Checks.length("limits.input.min", limits.inputMin().length, plant.inputs(), "input");
    ScaledPlant scaled =
        ScaledPlant.of(
            Mat.of(plant.a()),
            Mat.of(plant.b()),
            Mat.zeros(plant.states(), plant.states()),
            limits,
            List.of());
    double[] inverse = Vec.reciprocal(scaled.stateUnit());
    tests =
        Stability.isStable(scaled.a())
            ? List.of()
            : Eigenmode.notDecaying(scaled.a()).stream()
                .map(mode -> test(mode, mode.rows().scaleCols(inverse), plant, limits))
                .toList();
  }

  /**
   * The mode q = Wx obeys q⁺ = λq + push, where the input puts each entry of the push within a
   * range.
   */
  private static Predicate<double[]> test(Eigenmode mode, Mat rows, Plant plant, Limits limits) {
    Mat gains = rows.times(Mat.of(plant.b()));
    double[] least = rows.times(plant.offset());
    double[] most = least.clone();
    for (int r = 0; r < rows.rows(); r++) {
      for (int i = 0; i < plant.inputs(); i++) {
        double gain = gains.get(r, i);
        if (gain != 0) {
          least[r] += gain * (gain > 0 ? limits.inputMin() : limits.inputMax())[i];
          most[r] += gain * (gain > 0 ? limits.inputMax() : limits.inputMin())[i];
        }
      }
    }
    double growth = mode.magnitude() - 1;
    if (mode.imaginary() == 0 && mode.real() > 0) {
      return state -> {
        double drift = growth * rows.times(state)[0];
        return drift + least[0] > 0 || drift + most[0] < 0;
      };
    }
    double push = Vec.norm(Vec.of(least.length, r -> Math.max(-least[r], most[r])));
    return state -> growth * Vec.norm(rows.times(state)) > push;
  }

  public boolean isBeyondRecall(double[] state) {
    return tests.stream().anyMatch(test -> test.test(state));
  }
}
