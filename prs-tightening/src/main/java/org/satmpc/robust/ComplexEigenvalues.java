package org.satmpc.robust;

/** The eigenvalues of a complex matrix, which EJML lacks, by the QR iteration with shifts. */
final class ComplexEigenvalues {
  private static final int MOST_SWEEPS = 60;
  private static final double NEGLIGIBLE = 1e-13;

  private final double[][] re;
  private final double[][] im;

  /** The unitary map [c̄, s̄; −s, c] on two neighbouring rows. */
  private record Rotation(Complex c, Complex s) {}

  private ComplexEigenvalues(double[][] re, double[][] im) {
    this.re = re;
    this.im = im;
  }

  /** Overwrites the matrix. */
  static Complex[] of(double[][] re, double[][] im) {
    return new ComplexEigenvalues(re, im).solve();
  }

  private Complex[] solve() {
    int size = re.length;
    double norm = 0;
    for (int col = 0; col < size; col++) {
      for (int row = size - 1; row > col + 1; row--) {
        Rotation rotation = clear(row, col, size);
        rotateColumns(row, rotation, size);
      }
      norm = Math.max(norm, at(col, col).abs() + (col > 0 ? at(col, col - 1).abs() : 0));
    }
    Complex[] values = new Complex[size];
    for (int last = size - 1; last >= 0; last--) {
      for (int sweeps = 1;
          last > 0 && sweeps <= MOST_SWEEPS && at(last, last - 1).abs() > NEGLIGIBLE * norm;
          sweeps++) {
        // An odd shift now and then breaks a cycle.
        sweep(last, sweeps % 10 == 0 ? at(last, last - 1).plus(at(last, last)) : wilkinson(last));
      }
      values[last] = at(last, last);
    }
    return values;
  }

  /** Returns the eigenvalue of the last 2×2 block that is nearer its last entry. */
  private Complex wilkinson(int last) {
    Complex half = at(last - 1, last - 1).minus(at(last, last)).times(0.5);
    Complex root = half.times(half).plus(at(last, last - 1).times(at(last - 1, last))).sqrt();
    return at(last, last)
        .plus(half.plus(root).abs() < half.minus(root).abs() ? half.plus(root) : half.minus(root));
  }

  private void sweep(int last, Complex shift) {
    addToDiagonal(shift.times(-1), last);
    Rotation[] rotations = new Rotation[last];
    for (int row = 1; row <= last; row++) {
      rotations[row - 1] = clear(row, row - 1, last + 1);
    }
    for (int col = 1; col <= last; col++) {
      rotateColumns(col, rotations[col - 1], col + 1);
    }
    addToDiagonal(shift, last);
  }

  private void addToDiagonal(Complex value, int last) {
    for (int i = 0; i <= last; i++) {
      set(i, i, at(i, i).plus(value));
    }
  }

  /** Rotates a row against the one above it, so that its entry in a column vanishes. */
  private Rotation clear(int row, int col, int width) {
    double length = Math.hypot(at(row - 1, col).abs(), at(row, col).abs());
    if (length < 1e-140) {
      return new Rotation(Complex.ONE, Complex.ZERO);
    }
    Complex c = at(row - 1, col).times(1 / length);
    Complex s = at(row, col).times(1 / length);
    for (int j = col; j < width; j++) {
      Complex upper = at(row - 1, j);
      Complex lower = at(row, j);
      set(row - 1, j, c.conjugate().times(upper).plus(s.conjugate().times(lower)));
      set(row, j, c.times(lower).minus(s.times(upper)));
    }
    return new Rotation(c, s);
  }

  private void rotateColumns(int col, Rotation by, int height) {
    for (int i = 0; i < height; i++) {
      Complex left = at(i, col - 1);
      Complex right = at(i, col);
      set(i, col - 1, left.times(by.c()).plus(right.times(by.s())));
      set(i, col, right.times(by.c().conjugate()).minus(left.times(by.s().conjugate())));
    }
  }

  private Complex at(int row, int col) {
    return new Complex(re[row][col], im[row][col]);
  }

  private void set(int row, int col, Complex value) {
    re[row][col] = value.re();
    im[row][col] = value.im();
  }
}
