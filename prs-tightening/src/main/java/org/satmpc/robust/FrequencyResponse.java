package org.satmpc.robust;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.hessenberg.HessenbergSimilarDecomposition_DDRM;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/**
 * A square system C(zI − A)⁻¹B. A is put in Hessenberg form once, so that each z costs only the
 * square of its size (Laub, 1981). Not for several threads.
 */
final class FrequencyResponse {
  private final double[][] negated;
  private final double[][] columns;
  private final double[][] c;

  /** The rows of zI − A, each followed by that of B. */
  private final double[][] re;

  private final double[][] im;

  FrequencyResponse(Mat a, Mat b, Mat c) {
    var form = new HessenbergSimilarDecomposition_DDRM(a.rows());
    form.decompose(new DMatrixRMaj(a.toArray()));
    Mat basis = Mat.of(form.getQ(null));
    negated = Mat.of(form.getH(null)).times(-1).beside(basis.t().times(b)).toArray();
    this.c = c.times(basis).toArray();
    columns = new double[2][a.rows()];
    re = Vec.copy(negated);
    im = Vec.copy(negated);
  }

  /** Returns roughly the multiplications that one z takes. */
  double work() {
    double inputs = c.length;
    return 2.0 * re.length * re.length * (inputs + 1) + 30 * inputs * inputs * inputs;
  }

  /** Returns the eigenvalues of the response at z. */
  Complex[] eigenvalues(Complex z) {
    triangulate(z);
    int n = re.length;
    int m = c.length;
    double[][] responseRe = new double[m][m];
    double[][] responseIm = new double[m][m];
    double[] xRe = columns[0];
    double[] xIm = columns[1];
    for (int input = 0; input < m; input++) {
      for (int i = n - 1; i >= 0; i--) {
        double[] rowRe = re[i];
        double[] rowIm = im[i];
        double sumRe = rowRe[n + input];
        double sumIm = rowIm[n + input];
        for (int j = i + 1; j < n; j++) {
          sumRe -= rowRe[j] * xRe[j] - rowIm[j] * xIm[j];
          sumIm -= rowRe[j] * xIm[j] + rowIm[j] * xRe[j];
        }
        Complex entry = new Complex(sumRe, sumIm).over(at(i, i));
        xRe[i] = entry.re();
        xIm[i] = entry.im();
      }
      for (int output = 0; output < m; output++) {
        responseRe[output][input] = Vec.dot(c[output], xRe);
        responseIm[output][input] = Vec.dot(c[output], xIm);
      }
    }
    return ComplexEigenvalues.of(responseRe, responseIm);
  }

  private void triangulate(Complex z) {
    for (int i = 0; i < re.length; i++) {
      Vec.copy(negated[i], re[i]);
      Arrays.fill(im[i], 0);
      re[i][i] += z.re();
      im[i][i] = z.im();
    }
    for (int i = 1; i < re.length; i++) {
      if (at(i, i - 1).abs() > at(i - 1, i - 1).abs()) {
        swapWithUpper(re, i);
        swapWithUpper(im, i);
      }
      Complex factor = at(i, i - 1).over(at(i - 1, i - 1));
      Vec.addScaled(-factor.re(), re[i - 1], re[i]);
      Vec.addScaled(factor.im(), im[i - 1], re[i]);
      Vec.addScaled(-factor.re(), im[i - 1], im[i]);
      Vec.addScaled(-factor.im(), re[i - 1], im[i]);
    }
  }

  private static void swapWithUpper(double[][] rows, int row) {
    double[] upper = rows[row - 1];
    rows[row - 1] = rows[row];
    rows[row] = upper;
  }

  private Complex at(int row, int col) {
    return new Complex(re[row][col], im[row][col]);
  }
}
