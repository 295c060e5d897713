package org.satmpc.design;

import java.util.ArrayList;
import java.util.List;
import org.satmpc.linalg.Mat;

/** Σ Mᵏ W Mᵏᵀ over the next power of two of steps, with its derivative by reverse accumulation. */
final class Gramian {
  private static final double DECAYED = 1e-6;

  private final List<Mat> powers = new ArrayList<>();
  private final List<Mat> products = new ArrayList<>();
  private final Mat sum;
  private final boolean decayed;

  record Derivative(Mat byDynamics, Mat byDrive) {}

  Gramian(Mat dynamics, Mat drive, int steps) {
    Mat power = dynamics;
    Mat total = drive;
    for (long covered = 1; covered < steps && power.maxAbs() > DECAYED; covered *= 2) {
      Mat product = power.times(total);
      powers.add(power);
      products.add(product);
      total = total.plus(product.times(power.t()));
      power = power.times(power);
    }
    sum = total;
    decayed = power.maxAbs() <= DECAYED;
  }

  Mat sum() {
    return sum;
  }

  /** Tells whether further terms would add nothing, which shows that M is stable. */
  boolean decayed() {
    return decayed;
  }

  /** Carries a symmetric derivative by the sum back to M and W. */
  Derivative derivative(Mat bySum) {
    Mat byTotal = bySum;
    Mat byPower = bySum.times(0);
    for (int level = powers.size() - 1; level >= 0; level--) {
      Mat power = powers.get(level);
      Mat transposed = power.t();
      byPower =
          byPower
              .times(transposed)
              .plus(transposed.times(byPower))
              .plus(2, byTotal.times(products.get(level)));
      byTotal = byTotal.plus(transposed.times(byTotal).times(power));
    }
    return new Derivative(byPower, byTotal);
  }
}
