package org.satmpc.identify;

import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;

/**
 * Predictor-based subspace identification (Chiuso, 2007): the states are those combinations of the
 * past that say most about the coming outputs, under a long regression.
 */
final class Subspace {
  private final Arx arx;

  /** Each row makes a state from the past, the most telling first. */
  private final Mat states;

  /** The model x⁺ = Ax + Bu + Ke, y = Cx + e. */
  record Innovation(Mat a, Mat b, Mat c, Mat k) {}

  Subspace(Arx arx) {
    this.arx = arx;
    int outputs = arx.errors.length;
    int past = arx.lags * arx.width;
    Mat weighted =
        arx.coefficients.scaleRows(Vec.of(outputs, i -> 1 / (arx.errors[i] + Estimate.EXACT)));
    Mat future = Mat.zeros(arx.lags * outputs, past);
    for (int ahead = 0; ahead < arx.lags; ahead++) {
      future.setBlock(
          ahead * outputs,
          0,
          weighted.block(0, ahead * arx.width, outputs, past - ahead * arx.width));
    }
    Svd svd = Svd.of(future.t().around(arx.gram.block(arx.width, arx.width, past, past)));
    states =
        svd.u()
            .t()
            .times(future)
            .scaleRows(
                Vec.of(
                    future.rows(),
                    i -> Math.sqrt(arx.columns[0].length / (svd.values()[i] + 1e-100))));
  }

  int highestOrder() {
    return states.rows();
  }

  Innovation model(int n) {
    int outputs = arx.errors.length;
    int signals = arx.width - outputs;
    // Each of these takes the columns of the regression to a quantity.
    Mat first = states.block(0, 0, n, states.cols());
    Mat now = Mat.zeros(n, arx.width).beside(first);
    Mat next = first.beside(Mat.zeros(n, arx.width));
    Mat present = Mat.identity(arx.width).beside(Mat.zeros(arx.width, states.cols()));
    Mat c = regress(present.block(signals, 0, outputs, present.cols()), now);
    Mat predictor = regress(next, now.above(present));
    Mat k = predictor.block(0, n + signals, n, outputs);
    return new Innovation(
        predictor.block(0, 0, n, n).plus(k.times(c)), predictor.block(0, n, n, signals), c, k);
  }

  private Mat regress(Mat target, Mat on) {
    return LeastSquares.damped(on.t().around(arx.gram), 1e-12)
        .solve(on.times(arx.gram).times(target.t()))
        .t();
  }
}
