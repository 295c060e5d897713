package org.satmpc.linalg;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Nelder and Mead's simplex search. It needs no gradient and only the order of the values, so it
 * follows a ridge or the edge of a cliff.
 */
public final class NelderMead {
  private static final int MOST_MOVES = 400;

  private record Vertex(Mat point, double value) {}

  private NelderMead() {}

  /**
   * Searches from a point of known value, and the points that some steps lead to from it, until the
   * simplex's values are within a tolerance. The function keeps what it wants of the points.
   */
  public static void search(
      ToDoubleFunction<Mat> function, Mat start, double value, List<Mat> steps, double tolerance) {
    List<Vertex> simplex = new ArrayList<>(List.of(new Vertex(start, value)));
    steps.forEach(step -> simplex.add(towards(function, start, start.plus(step), 1)));
    int n = steps.size();
    for (int move = 0; move < MOST_MOVES; move++) {
      simplex.sort(Comparator.comparingDouble(Vertex::value));
      Vertex best = simplex.get(0);
      Vertex worst = simplex.get(n);
      if (worst.value() <= best.value() + tolerance) {
        return;
      }
      Mat centre =
          simplex.stream()
              .limit(n)
              .map(Vertex::point)
              .reduce(Mat::plus)
              .orElseThrow()
              .times(1.0 / n);
      Vertex next = towards(function, centre, worst.point(), -1);
      if (next.value() < best.value()) {
        Vertex expanded = towards(function, centre, next.point(), 2);
        next = expanded.value() < next.value() ? expanded : next;
      } else if (next.value() >= simplex.get(n - 1).value()) {
        Vertex side = next.value() < worst.value() ? next : worst;
        next = towards(function, centre, side.point(), 0.5);
        if (next.value() >= side.value()) {
          simplex
              .subList(1, n + 1)
              .replaceAll(far -> towards(function, best.point(), far.point(), 0.5));
          continue;
        }
      }
      simplex.set(n, next);
    }
  }

  private static Vertex towards(ToDoubleFunction<Mat> function, Mat from, Mat to, double share) {
    Mat point = from.plus(share, to.minus(from));
    return new Vertex(point, function.applyAsDouble(point));
  }
}
