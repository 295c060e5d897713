package org.satmpc.linalg;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Powell's search along lines, for a smooth function with no gradient whose values are logarithms.
 * It needs few of them, but stalls on a ridge.
 */
public final class ConjugateDirections {
  private static final int MOST_SWEEPS = 8;
  private static final int MOST_DOUBLINGS = 4;

  /** The search ends with a sweep that gains less than this. */
  private static final double SETTLED = 1.5e-3;

  /** Smaller gains are taken for scatter. */
  private static final double NOTICEABLE = 2e-4;

  /** A step that costs this much shows the curvature above that scatter. */
  private static final double TELLING = 0.01;

  private final ToDoubleFunction<Mat> function;
  private Mat point;
  private double value;

  /** Whether a step of this sweep was far too long to show a gain. */
  private boolean overshot;

  private record Trial(double length, double value) {}

  private ConjugateDirections(ToDoubleFunction<Mat> function, Mat point, double value) {
    this.function = function;
    this.point = point;
    this.value = value;
  }

  /**
   * Searches from a point of known value, first by some steps. The function keeps what it wants of
   * the points.
   */
  public static void search(
      ToDoubleFunction<Mat> function, Mat start, double value, List<Mat> steps) {
    new ConjugateDirections(function, start, value).run(new ArrayList<>(steps));
  }

  private void run(List<Mat> steps) {
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      Mat from = point;
      double before = value;
      overshot = false;
      steps.replaceAll(this::along);
      if (value > before - SETTLED && !overshot) {
        return;
      }
      if (steps.size() > 1 && value < before) {
        // A valley runs the way that the whole sweep went.
        steps.add(along(point.minus(from).times(0.5)));
      }
    }
  }

  /** Moves to the best point on a line, and returns the step to try there next time. */
  private Mat along(Mat step) {
    Mat from = point;
    Trial middle = new Trial(0, value);
    Trial front = at(from, step, 1);
    Trial back = middle;
    if (!(front.value() < middle.value())) {
      back = front;
      front = at(from, step, -1);
    }
    for (int i = 0; i < MOST_DOUBLINGS && front.value() < middle.value(); i++) {
      back = middle;
      middle = front;
      front = at(from, step, 3 * middle.length() - 2 * back.length());
    }
    double toBack = back.length() - middle.length();
    double toFront = front.length() - middle.length();
    double slope = (back.value() - middle.value()) / toBack;
    double curvature = ((front.value() - middle.value()) / toFront - slope) / (toFront - toBack);
    double vertex = (toBack - slope / curvature) / 2;
    if (front.value() >= middle.value() && curvature * vertex * vertex > NOTICEABLE) {
      at(from, step, middle.length() + vertex);
    }
    double suited = Math.sqrt(TELLING / curvature);
    overshot |= suited < 0.3;
    return step.times(Double.isNaN(suited) ? 1 : Vec.clamp(suited, 0.2, 1.5));
  }

  private Trial at(Mat from, Mat step, double length) {
    Mat other = from.plus(length, step);
    double tried = function.applyAsDouble(other);
    if (tried < value - NOTICEABLE) {
      point = other;
      value = tried;
    }
    return new Trial(length, tried);
  }
}
