package org.satmpc.design;

import java.util.Arrays;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.Promise;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.ScaledPlant;

/**
 * A design problem in the plant's own units, so that no search depends on the user's.
 *
 * @param system with each face divided by its width; it has one guard for each input, whose row
 *     means nothing
 * @param usedInputs 1 for each input that a designed gain may use, else 0
 */
public record ScaledTask(
    ScaledPlant plant, ErrorSystem system, int steps, double[] usedInputs, RateGuards rates) {
  /**
   * The guards of the rate limits.
   *
   * @param inputs the rows that pick their inputs
   * @param last the rows that pick those inputs' last values from the state
   */
  public record RateGuards(Mat inputs, Mat last, double[] room) {}

  /** Scales a system in the user's units that has no gain, and rate limits on some inputs. */
  public static ScaledTask of(
      ScaledPlant plant, ErrorSystem given, int[] rated, Promise promise, boolean freeGain) {
    int m = plant.inputs();
    double[] room = Arrays.copyOf(given.room(), m);
    Mat picked = Mat.identity(m).pickRows(rated);
    double[] rateUnit = picked.times(plant.inputUnit());
    RateGuards rates =
        new RateGuards(
            picked,
            snapped(
                given
                    .guards()
                    .block(m, 0, rated.length, plant.states())
                    .scaleCols(plant.stateUnit())
                    .scaleRows(Vec.reciprocal(rateUnit))
                    .times(-1)),
            Vec.of(
                rated.length,
                i -> Vec.clamp((float) (given.room()[m + i] / rateUnit[i]), 1e-9, 1e9)));
    // Feedback through an input with no headroom helps no bound, so a designed gain leaves it out.
    double[] withRoom = Vec.of(room.length, i -> room[i] > 0 ? 1 : 0);
    double[] used =
        freeGain && plant.isStabilisedBy(withRoom) ? withRoom : Vec.filled(room.length, 1);
    Mat noise = given.noise().scaleRows(Vec.reciprocal(plant.stateUnit()));
    Mat faces =
        given.faces().scaleCols(plant.stateUnit()).scaleRows(Vec.reciprocal(promise.widths()));
    // With no noise or no faces every design is as good; stand-ins then ask for a sensible one.
    Mat everyState = Mat.identity(plant.states());
    ErrorSystem system =
        new ErrorSystem(
            snapped(plant.a()),
            snapped(plant.b()).scaleCols(used),
            given.guards().block(0, 0, m, plant.states()),
            Vec.of(
                room.length,
                i ->
                    used[i] == 0
                        ? 1
                        : Vec.clamp((float) (room[i] / plant.inputUnit()[i]), 1e-9, 1e9)),
            noise.maxAbs() > 0 ? snapped(noise) : everyState.times(1e-3),
            faces.maxAbs() > 0 ? snapped(faces) : everyState);
    return new ScaledTask(plant, system, promise.steps(), used, rates);
  }

  /**
   * Rounds off the last bits, which differ between systems of units and which a search amplifies.
   */
  static Mat snapped(Mat matrix) {
    double grid = Math.scalb(1.0, Math.getExponent(1.1 * matrix.maxAbs()) - 36);
    return matrix.map(x -> Math.rint(x / grid) * grid + 0.0);
  }

  /** Returns a gain in the user's units. */
  Mat unscaled(Mat gain) {
    return plant.unscaleGain(gain.scaleRows(usedInputs)).map(x -> x + 0.0);
  }

  /** Returns a shape in the user's units. */
  Mat unscaledShape(Mat shape) {
    return shape
        .times(1 / shape.maxAbs())
        .scaleBoth(Vec.reciprocal(plant.stateUnit()))
        .symmetrised();
  }

  /**
   * Returns a shape that a gain's closed loop contracts, if it is stable. Both are in the user's
   * units.
   */
  public Mat contractedShape(Mat gain) {
    return unscaledShape(Starts.of(system, snapped(plant.scaleGain(gain)), null).get(0).shape());
  }
}
