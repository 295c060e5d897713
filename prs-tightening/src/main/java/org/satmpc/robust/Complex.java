package org.satmpc.robust;

/** A complex number of moderate size. */
record Complex(double re, double im) {
  static final Complex ZERO = new Complex(0, 0);
  static final Complex ONE = new Complex(1, 0);

  Complex plus(Complex other) {
    return new Complex(re + other.re, im + other.im);
  }

  Complex minus(Complex other) {
    return new Complex(re - other.re, im - other.im);
  }

  Complex times(double factor) {
    return new Complex(re * factor, im * factor);
  }

  Complex times(Complex other) {
    return new Complex(re * other.re - im * other.im, re * other.im + im * other.re);
  }

  Complex over(Complex other) {
    return times(other.conjugate()).times(1 / (other.re * other.re + other.im * other.im));
  }

  Complex conjugate() {
    return new Complex(re, -im);
  }

  double abs() {
    return Math.sqrt(re * re + im * im);
  }

  double angle() {
    return Math.atan2(im, re);
  }

  Complex sqrt() {
    return polar(Math.sqrt(abs()), angle() / 2);
  }

  static Complex polar(double radius, double angle) {
    return new Complex(radius * Math.cos(angle), radius * Math.sin(angle));
  }
}
