package org.satmpc.design;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.SteadyStates;
import org.satmpc.proof.TubeProblem;

/** Knows which set-points a controller could reach under some headroom and margins. */
final class Reach {
  private static final int BISECTIONS = 14;

  /** A set-point that needs less than this share of a headroom is taken to need none at all. */
  private static final double LEAST_SHARE = 1e-22;

  private final TubeProblem problem;
  private final AugmentedModel model;
  private final double[] cushions;

  /** The steady states nearest each set-point; and first, all of them. */
  private final List<SteadyStates> wishes = new ArrayList<>();

  Reach(TubeProblem given, double[] cushions, Mat weight, List<double[]> setpoints) {
    this.cushions = cushions;
    problem = given.centred();
    model = problem.model();
    SteadyStates all = SteadyStates.of(model, List.of());
    wishes.add(all);
    for (double[] setpoint : setpoints) {
      Mat mask = Mat.diagonal(Vec.of(setpoint.length, i -> Double.isFinite(setpoint[i]) ? 1 : 0));
      Mat root = Spectrum.root(mask.around(weight)).t();
      wishes.add(
          all.nearest(
              root.times(model.space().c()).scaleCols(model.stateUnit()),
              root.times(
                  Vec.of(
                      setpoint.length,
                      i ->
                          Double.isFinite(setpoint[i])
                              ? setpoint[i] - model.space().outputOffset()[i]
                              : 0))));
    }
  }

  int wishes() {
    return wishes.size();
  }

  boolean reaches(int wish, double[] headroom, double[] margins) {
    return wishes
        .get(wish)
        .under(problem.withHeadroom(headroom).constraints(model, margins, cushions))
        .hasAdmissible();
  }

  /**
   * Counts the wishes that are reached. That for any steady state comes with each of the others.
   */
  int count(double[] headroom, double[] margins) {
    return (int)
        IntStream.range(0, wishes.size()).filter(wish -> reaches(wish, headroom, margins)).count();
  }

  /**
   * Returns the most of a headroom, input by input, that lets a wish be reached. Empty if none
   * does.
   */
  Optional<double[]> most(int wish, double[] headroom, double[] margins) {
    DoubleFunction<double[]> together = share -> Vec.of(headroom.length, i -> share * headroom[i]);
    if (!reaches(wish, together.apply(LEAST_SHARE), margins)) {
      return Optional.empty();
    }
    double common = largest(LEAST_SHARE, share -> reaches(wish, together.apply(share), margins));
    double[] most = together.apply(common);
    for (int i = 0; i < most.length && most.length > 1; i++) {
      int input = i;
      DoubleFunction<double[]> alone =
          share -> Vec.of(most.length, j -> j == input ? share * headroom[j] : most[j]);
      most[i] = headroom[i] * largest(common, share -> reaches(wish, alone.apply(share), margins));
    }
    return Optional.of(most);
  }

  private static double largest(double known, DoublePredicate works) {
    double low = works.test(1) ? 1 : known;
    double high = 1;
    for (int i = 0; i < BISECTIONS && low < high; i++) {
      double middle = Math.sqrt(low * high);
      if (works.test(middle)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
