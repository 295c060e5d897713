package org.satmpc.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;

/**
 * The evolution strategy with covariance matrix adaptation of Hansen and Ostermeier, with its usual
 * rates and a fixed seed. It needs hundreds of values, but only their order, so it follows a ridge
 * or the edge of a cliff.
 */
public final class Evolution {
  private static final double FIRST_SPREAD = 0.7;
  private static final int MOST_GENERATIONS = 200;

  private final ToDoubleFunction<Mat> function;
  private final Mat origin;
  private final List<Mat> axes;
  private final int n;
  private final int offspring;

  /** The weights of the better half, and how many equal ones they amount to. */
  private final double[] weights;

  private final double parents;
  private final RandomGenerator random = new SplittableRandom(1);
  private Mat mean;
  private Mat covariance;
  private double spread = FIRST_SPREAD;

  /** Fading sums of the mean's moves: as they were, and as they were drawn. */
  private Mat path;

  private Mat whitePath;

  private record Child(Mat white, double value) {}

  private Evolution(ToDoubleFunction<Mat> function, Mat origin, List<Mat> axes) {
    this.function = function;
    this.origin = origin;
    this.axes = axes;
    n = axes.size();
    offspring = 4 + (int) (3 * Math.log(n));
    int half = offspring / 2;
    double[] ranks = Vec.of(half, i -> Math.log((half + 0.5) / (i + 1)));
    double sum = Arrays.stream(ranks).sum();
    weights = Vec.of(half, i -> ranks[i] / sum);
    parents = 1 / Vec.dot(weights, weights);
    mean = Mat.zeros(n, 1);
    path = mean;
    whitePath = mean;
    covariance = Mat.identity(n);
  }

  /**
   * Searches around a point of known value, along axes of about the right length, until most of a
   * generation is within a tolerance of the best. The function keeps what it wants of the points.
   */
  public static void search(
      ToDoubleFunction<Mat> function, Mat start, double value, List<Mat> axes, double tolerance) {
    Evolution evolution = new Evolution(function, start, axes);
    double best = value;
    for (int i = 0; i < MOST_GENERATIONS; i++) {
      List<Child> ranked = evolution.breed();
      best = Math.min(best, ranked.get(0).value());
      if (ranked.get(ranked.size() / 2).value() < best + tolerance) {
        return;
      }
    }
  }

  /** Draws a generation, adapts to it, and returns it with the best first. */
  private List<Child> breed() {
    Mat root = Spectrum.of(covariance).map(x -> Math.sqrt(Math.max(0, x)));
    List<Child> children = new ArrayList<>();
    for (int k = 0; k < offspring; k++) {
      Mat white = Mat.column(Vec.of(n, i -> random.nextGaussian()));
      Mat place = mean.plus(spread, root.times(white));
      Mat point = origin;
      for (int i = 0; i < n; i++) {
        point = point.plus(place.get(i, 0), axes.get(i));
      }
      children.add(new Child(white, function.applyAsDouble(point)));
    }
    children.sort(Comparator.comparingDouble(Child::value));
    Mat move = Mat.zeros(n, 1);
    Mat scatter = Mat.zeros(n, n);
    for (int k = 0; k < weights.length; k++) {
      move = move.plus(weights[k], children.get(k).white());
      scatter = scatter.plus(weights[k], root.times(children.get(k).white()).outer());
    }
    adapt(move, root.times(move), scatter);
    return children;
  }

  private void adapt(Mat whiteMove, Mat move, Mat scatter) {
    double pathRate = (4 + parents / n) / (n + 4 + 2 * parents / n);
    double spreadRate = (parents + 2) / (n + parents + 5);
    double byPath = 2 / (Math.pow(n + 1.3, 2) + parents);
    double byScatter = 2 * (parents - 2 + 1 / parents) / (Math.pow(n + 2, 2) + parents);
    double usualLength = Math.sqrt(n) * (1 - 0.25 / n + 1 / (21.0 * n * n));
    mean = mean.plus(spread, move);
    path = faded(path, move, pathRate);
    whitePath = faded(whitePath, whiteMove, spreadRate);
    covariance =
        covariance
            .times(1 - byPath - byScatter)
            .plus(byPath, path.outer())
            .plus(byScatter, scatter);
    spread *= Math.exp(spreadRate / (1 + spreadRate) * (whitePath.norm() / usualLength - 1));
  }

  private Mat faded(Mat sum, Mat move, double rate) {
    return sum.times(1 - rate).plus(Math.sqrt(rate * (2 - rate) * parents), move);
  }
}
