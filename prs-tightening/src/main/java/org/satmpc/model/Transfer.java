package org.satmpc.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/**
 * One path of a transfer-function model: a ratio of polynomials behind a dead time. It is
 * immutable.
 */
public final class Transfer {
  /** No path at all. */
  public static final Transfer ZERO = new Transfer(new double[0], new double[] {1}, 0);

  private static final int HIGHEST_ORDER = 20;

  private final double[] numerator;
  private final double[] denominator;
  private final double delay;

  private Transfer(double[] numerator, double[] denominator, double delay) {
    this.numerator = numerator;
    this.denominator = denominator;
    this.delay = delay;
  }

  /**
   * Returns a ratio, with the coefficients from the highest power down.
   *
   * @param numerator coefficients in s or z, not z⁻¹, of no higher degree than the denominator
   * @param denominator coefficients likewise, of degree 20 at most: {5, 1} is 5s + 1
   * @throws InvalidProblemException if it is improper
   */
  public static Transfer of(double[] numerator, double[] denominator) {
    double[] above =
        Arrays.stream(Checks.finite("num", numerator)).dropWhile(x -> x == 0).toArray();
    double[] below =
        Arrays.stream(Checks.finite("den", denominator)).dropWhile(x -> x == 0).toArray();
    Checks.require(below.length > 0, "den is zero.");
    Checks.range("The order of den", below.length - 1, 0, HIGHEST_ORDER);
    Checks.require(
        above.length <= below.length,
        "it is improper: num has degree "
            + (above.length - 1)
            + ", and den only "
            + (below.length - 1)
            + ". Add a fast lag.");
    // A factor s that both have would be an integrator that nothing sees.
    int common = 0;
    while (common < above.length
        && above[above.length - 1 - common] == 0
        && below[below.length - 1 - common] == 0) {
      common++;
    }
    return above.length == 0
        ? ZERO
        : new Transfer(
            Arrays.copyOf(above, above.length - common),
            Arrays.copyOf(below, below.length - common),
            0);
  }

  /**
   * Returns gain/((τ₁s + 1)(τ₂s + 1)…).
   *
   * @param gain the steady gain, in the output's units per unit of input
   * @param timeConstants τ₁, τ₂, …, in the plant's time unit; at most 20
   */
  public static Transfer lags(double gain, double... timeConstants) {
    Checks.range("The number of lags", timeConstants.length, 0, HIGHEST_ORDER);
    double[] product = {1};
    for (double tau : Checks.finite("tau", timeConstants)) {
      double[] before = product;
      product =
          Vec.of(
              before.length + 1,
              i -> (i < before.length ? tau * before[i] : 0) + (i > 0 ? before[i - 1] : 0));
    }
    return of(Checks.finite("gain", new double[] {gain}), product);
  }

  /**
   * Returns this path behind a dead time: a time, or whole steps in a discrete model.
   *
   * @param delay in the unit of dt or, if discrete, in steps; it replaces any given before
   */
  public Transfer delayed(double delay) {
    return new Transfer(numerator, denominator, delay);
  }

  /**
   * Samples a model in s every {@code dt}. It has a row for each output, with an entry for each
   * input and then for each measured disturbance. Its states are internal, so its tube needs
   * sensors.
   *
   * @param paths outputs × (inputs + measured disturbances); {@link #ZERO} where there is no path
   * @param measured the names of the measured disturbances, which are the last columns; may be
   *     empty
   * @param dt the sample time, above 0, in the unit of the time constants and dead times
   */
  public static Plant continuous(Transfer[][] paths, List<String> measured, double dt) {
    Checks.require(
        dt > 0 && Double.isFinite(dt),
        "plant.dt is " + Text.number(dt) + ", but must be positive.");
    return Realisation.of(paths, measured, dt);
  }

  /**
   * Does the same for a model in z.
   *
   * @param paths outputs × (inputs + measured disturbances), with dead times in whole steps
   * @param measured the names of the measured disturbances, which are the last columns; may be
   *     empty
   */
  public static Plant discrete(Transfer[][] paths, List<String> measured) {
    return Realisation.of(paths, measured, 0);
  }

  int order() {
    return denominator.length - 1;
  }

  double delay() {
    return delay;
  }

  /** Returns [A B; C D] in observer form, with the states scaled to the size of the poles. */
  Mat observerForm() {
    int n = order();
    double[] above =
        Vec.of(
            n + 1,
            i ->
                i > n - numerator.length
                    ? numerator[i - (n + 1 - numerator.length)] / denominator[0]
                    : 0);
    double largest =
        IntStream.rangeClosed(1, n)
            .mapToDouble(i -> Math.pow(Math.abs(denominator[i] / denominator[0]), 1.0 / i))
            .max()
            .orElse(0);
    double speed = largest > 0 ? largest : 1;
    Mat form = Mat.zeros(n + 1, n + 1);
    for (int i = 0; i < n; i++) {
      double coefficient = denominator[i + 1] / denominator[0];
      form.set(i, 0, -coefficient / Math.pow(speed, i));
      form.set(i, n, (above[i + 1] - coefficient * above[0]) / Math.pow(speed, i));
      if (i + 1 < n) {
        form.set(i, i + 1, speed);
      }
    }
    form.set(n, 0, 1);
    form.set(n, n, above[0]);
    return form;
  }
}
