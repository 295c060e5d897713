package org.satmpc.plant;

import java.util.Optional;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Lyapunov;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Riccati;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;

/**
 * The linear quadratic regulator of a scaled plant, for the stage cost xᵀQx + uᵀRu + ΔuᵀMΔu. With a
 * move weight M, the state χ is x followed by the previous input; otherwise it is x.
 *
 * @param a the dynamics of χ
 * @param b how u enters χ
 * @param q the weight on χ, {@code r} that on u and {@code move} that on Δu, as they were used
 * @param first the stage before which no input is known, where Δu costs nothing
 * @param later every other stage
 */
public record Regulator(Mat a, Mat b, Mat q, Mat r, Mat move, Stage first, Stage later) {

  /** The share of the cost's size that replaces a singular input weight. */
  private static final double INPUT_FLOOR = 1e-8;

  /** The share that is added to a weight when the cost misses a mode. */
  private static final double MODE_FLOOR = 1e-4;

  /**
   * Under this factor on each step, a mode on the unit circle has a finite cost with no feedback.
   */
  private static final double DISCOUNT = 1 - 1e-7;

  /** Completing the square: the cost from a stage on is χᵀ·cost·χ + ‖u − gain·χ‖²_curvature. */
  public record Stage(Mat cost, Mat gain, Mat curvature) {}

  /**
   * Solves for weights in the user's units, regularising those that leave the optimum undefined.
   * Every mode that an input reaches decays.
   *
   * @throws NoSolutionException if no stabilising gain is found
   */
  public static Regulator of(ScaledPlant plant, Mat stateWeight, Mat inputWeight, Mat moveWeight) {
    Weights weights = Weights.of(plant, stateWeight, inputWeight, moveWeight);
    return weights
        .exact()
        .or(() -> weights.floored(1))
        .or(() -> weights.discounted(weights.q))
        .or(() -> weights.floored(DISCOUNT))
        .orElseThrow(Regulator::noGain);
  }

  /**
   * Does the same, but leaves a mode alone that neither grows nor shows in the cost or in an output
   * with a set-point.
   *
   * @param unweighted the square of those outputs that have a set-point and no weight
   * @param anyFree whether some output has no set-point. If none is, inputs that cancel each other
   *     settle too
   * @param onFloor is run if a small weight has to be added
   */
  public static Regulator leavingFree(
      ScaledPlant plant,
      Mat stateWeight,
      Mat inputWeight,
      Mat moveWeight,
      Mat unweighted,
      boolean anyFree,
      Runnable onFloor) {
    Weights weights = Weights.of(plant, stateWeight, inputWeight, moveWeight);
    Mat wanted = unweighted.scaleBoth(plant.stateUnit());
    Mat hinted =
        weights.q.plus(
            MODE_FLOOR * weights.size / (wanted.maxAbs() + Double.MIN_NORMAL * weights.size),
            wanted);
    Mat r = anyFree ? weights.r : weights.firmer();
    return (anyFree ? solve(plant, weights.q, r, weights.move, 1) : weights.exact())
        .or(
            () ->
                solve(plant, hinted, r, weights.move, 1).isPresent()
                    ? Optional.empty()
                    : weights.discounted(hinted))
        .or(
            () -> {
              onFloor.run();
              return weights.floored(1);
            })
        .or(() -> weights.floored(DISCOUNT))
        .orElseThrow(Regulator::noGain);
  }

  private static NoSolutionException noGain() {
    return new NoSolutionException(
        "No stabilising gain was found: the plant is barely stabilisable, or controller.Q and"
            + " controller.R are too far apart. Check plant.B and the weights.");
  }

  /** The weights in scaled units, with one on the input that is definite. */
  private record Weights(ScaledPlant plant, Mat q, Mat r, Mat move, double size) {
    static Weights of(ScaledPlant plant, Mat stateWeight, Mat inputWeight, Mat moveWeight) {
      Mat q = stateWeight.scaleBoth(plant.stateUnit());
      Mat given = inputWeight.scaleBoth(plant.inputUnit());
      Mat move = moveWeight.scaleBoth(plant.inputUnit());
      double size = Math.max(q.maxAbs(), given.plus(move).maxAbs());
      if (size == 0) {
        return new Weights(plant, q, Mat.identity(given.rows()), move, 1);
      }
      boolean singular = Spectrum.ofCorrelation(given.plus(move)).min() < 1e-12;
      return new Weights(
          plant, q, singular ? given.plusIdentity(INPUT_FLOOR * size) : given, move, size);
    }

    /** With move weights alone, the cost does not see inputs that cancel each other. */
    Mat firmer() {
      return move.maxAbs() > 0 ? r.plusIdentity(MODE_FLOOR * move.maxAbs()) : r;
    }

    Optional<Regulator> exact() {
      return solve(plant, q, r, move, 1).or(() -> solve(plant, q, firmer(), move, 1));
    }

    Optional<Regulator> floored(double discount) {
      return solve(plant, q.plusIdentity(MODE_FLOOR * size), firmer(), move, discount);
    }

    Optional<Regulator> discounted(Mat weight) {
      return solve(plant, weight, r, move, DISCOUNT);
    }
  }

  private static Optional<Regulator> solve(
      ScaledPlant plant, Mat q, Mat r, Mat move, double discount) {
    int n = plant.states();
    int m = plant.inputs();
    int kept = move.maxAbs() > 0 ? m : 0;
    Mat state = Mat.identity(n + kept).block(0, 0, n, n + kept);
    Mat previous = kept > 0 ? Mat.zeros(m, n).beside(Mat.identity(m)) : Mat.zeros(m, n);
    Mat a = state.t().times(plant.a()).times(state);
    Mat b = state.t().times(plant.b()).plus(previous.t());
    // u = hold·χ + ũ removes the cross term between u and the previous input.
    Mat both = r.plus(move);
    Mat hold = both.solve(move.times(previous));
    Mat stateCost = state.around(q);
    Mat reduced = stateCost.plus(hold.around(r)).plus(hold.minus(previous).around(move));
    return Riccati.solve(a.plus(b.times(hold)).times(discount), b.times(discount), reduced, both)
        .map(
            solution -> {
              Mat p = solution.cost();
              Stage later = new Stage(p, solution.gain().plus(hold), both.plus(b.around(p)));
              return new Regulator(
                  a,
                  b,
                  stateCost,
                  r,
                  move,
                  kept > 0 ? firstStage(a, b, stateCost, r.plus(INPUT_FLOOR, move), p) : later,
                  later);
            });
  }

  private static Stage firstStage(Mat a, Mat b, Mat q, Mat r, Mat p) {
    Mat gain = Riccati.gainFor(a, b, r, p);
    return new Stage(
        q.plus(gain.around(r)).plus(a.plus(b.times(gain)).around(p)), gain, r.plus(b.around(p)));
  }

  /** Returns the length of χ. */
  public int size() {
    return a.rows();
  }

  /** Returns the dynamics of χ under the regulator. */
  public Mat closedLoop() {
    return a.plus(b.times(later.gain()));
  }

  /**
   * Returns each entry's excursion: its deviation in closed loop when white inputs of one unit
   * shake the plant, and at least 1.
   */
  public double[] excursion() {
    Mat covariance = Lyapunov.solve(closedLoop(), b.outer()).orElse(Mat.identity(size()));
    return Vec.of(size(), i -> Math.sqrt(Math.max(1, covariance.get(i, i))));
  }
}
