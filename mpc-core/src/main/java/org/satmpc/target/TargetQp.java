package org.satmpc.target;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.SteadyStates;

/**
 * Finds the admissible steady state nearest a wish for (z, v), without allocating. Each of these
 * decides only what those before it leave open:
 *
 * <ol>
 *   <li>the state nearest the wish in Q;
 *   <li>the input nearest the wish in R;
 *   <li>the entries of the state, and then those of the input, that these weights miss;
 *   <li>free entries nearest 0.
 * </ol>
 */
final class TargetQp {
  /** A wish is brought within this many units of the centre, where doubles still resolve it. */
  private static final double FURTHEST = 1e12;

  private final SteadyStates steady;
  private final double[] unit;
  private final Priority[] priorities;

  /** Those that are about the given entries of the state. */
  private final List<Priority> ofState = new ArrayList<>();

  private final double[] wish;

  /**
   * Prepares for weights in the user's units, and for the entries of (z, v) that are not NaN in a
   * pattern.
   */
  TargetQp(AugmentedModel model, SteadyStates steady, Mat q, Mat r, double[] pattern) {
    this.steady = steady;
    int n = model.states();
    int m = model.inputs();
    unit = Vec.join(model.stateUnit(), model.inputUnit());
    wish = new double[n + m];
    Mat given = Mat.diagonal(Vec.of(n + m, i -> Double.isNaN(pattern[i]) ? 0 : 1));
    Mat state = given.block(0, 0, n, n + m);
    Mat input = given.block(n, 0, m, n + m);
    List<Mat> roots =
        List.of(
            root(state.around(q)),
            root(input.around(r)),
            state,
            input,
            Mat.identity(n + m).minus(given));
    List<Priority> all = new ArrayList<>();
    Mat directions = Mat.identity(m);
    for (int level = 0; level < roots.size(); level++) {
      Priority priority = Priority.of(steady, roots.get(level), directions).orElse(null);
      if (priority != null) {
        all.add(priority);
        directions = priority.freeDirections;
        if (level == 0 || level == 2) {
          ofState.add(priority);
        }
      }
    }
    priorities = all.toArray(Priority[]::new);
  }

  private Mat root(Mat weight) {
    return Spectrum.root(weight).t().scaleCols(unit);
  }

  /** Writes the θ for a wish in the user's units. */
  void solve(double[] given, double[] theta) {
    for (int i = 0; i < wish.length; i++) {
      double wanted = Double.isNaN(given[i]) ? 0 : given[i] / unit[i];
      wish[i] = Vec.clamp(wanted - steady.centre()[i], -FURTHEST, FURTHEST);
    }
    Arrays.fill(theta, 0);
    for (Priority priority : priorities) {
      priority.improve(wish, steady.lower(), steady.upper(), theta);
    }
  }

  /** Names the limits that kept the last solve from the wished state. */
  List<String> blockedBy() {
    return ofState.stream()
        .flatMap(priority -> steady.names(priority.resistance()).stream())
        .distinct()
        .toList();
  }
}
