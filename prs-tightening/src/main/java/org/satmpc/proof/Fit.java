package org.satmpc.proof;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.satmpc.model.StateLimit;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.NoRest;
import org.satmpc.text.Text;

/** Checks that a tube leaves room between its limits, and a steady state to rest at. */
public final class Fit {
  private Fit() {}

  /** The ultimate margins on a limit's two sides, with any cushion; 0 for a missing side. */
  public record Need(StateLimit limit, double upper, double lower) {
    double width() {
      return limit.max() - limit.min();
    }

    /** Returns the share of the width that the margins take. */
    public double share() {
      return Double.isFinite(upper + lower) ? (upper + lower) / width() : Double.POSITIVE_INFINITY;
    }

    public String shortfall() {
      return Double.isFinite(share())
          ? limit.name()
              + " needs a margin of "
              + margins()
              + ", but its limits are "
              + Text.number(width())
              + " apart, which is "
              + Text.number(upper + lower - width(), 3)
              + " too little."
          : "no finite margin holds for "
              + limit.name()
              + ", because saturation is too likely over the steps of the promise.";
    }

    public String margins() {
      String above = Text.number(upper, 3);
      String below = Text.number(lower, 3);
      if (Double.isInfinite(width())) {
        return Text.number(upper + lower, 3);
      }
      return above.equals(below)
          ? above + " on each side"
          : above + " above and " + below + " below";
    }
  }

  private static double[] margins(ProvenTube tube) {
    return tube.faces().stream().mapToDouble(FaceMargins::ultimateMargin).toArray();
  }

  private static List<Need> needs(ProvenTube tube) {
    return needs(tube.problem(), tube.loop().cushions(), margins(tube));
  }

  /** Returns the largest share of a limit's width that some margins take. */
  public static double share(TubeProblem problem, double[] cushions, double[] margins) {
    return needs(problem, cushions, margins).stream().mapToDouble(Need::share).max().orElse(0);
  }

  private static List<Need> needs(TubeProblem problem, double[] cushions, double[] margins) {
    List<TubeProblem.Side> sides = problem.sides();
    List<Need> needs = new ArrayList<>();
    for (int[] faces : problem.facesByLimit()) {
      double[] both = new double[2];
      for (int j : faces) {
        both[sides.get(j).upper() ? 0 : 1] = margins[j] + cushions[needs.size()];
      }
      needs.add(new Need(sides.get(faces[0]).limit(), both[0], both[1]));
    }
    return needs;
  }

  public static boolean fits(ProvenTube tube) {
    return share(tube.problem(), tube.loop().cushions(), margins(tube)) < 1;
  }

  /** Tells whether a controller can run on a tube. */
  public static boolean leavesARest(ProvenTube tube) {
    TubeProblem problem = tube.problem().centred();
    AugmentedModel model = problem.model();
    return fits(tube)
        && !NoRest.holds(model, problem.constraints(model, margins(tube), tube.loop().cushions()));
  }

  /** Returns the limit whose margins take the most of its width. */
  public static Need worst(ProvenTube tube) {
    return needs(tube).stream().max(Comparator.comparingDouble(Need::share)).orElseThrow();
  }

  public static Need of(ProvenTube tube, String limit) {
    return needs(tube).stream()
        .filter(need -> need.limit().name().equals(limit))
        .findFirst()
        .orElseThrow();
  }
}
