package org.satmpc.bound;

import java.util.Arrays;
import org.satmpc.linalg.Vec;

/**
 * A smooth upper bound on the largest of some values, T·log Σ exp(value/T).
 *
 * @param weights the derivative by each value; they sum to 1
 */
public record SoftMax(double value, double[] weights) {
  public static SoftMax of(double[] values, double temperature) {
    double top = Arrays.stream(values).max().orElseThrow();
    double[] terms = Vec.of(values.length, i -> Math.exp((values[i] - top) / temperature));
    double sum = Arrays.stream(terms).sum();
    return new SoftMax(
        top + temperature * Math.log(sum), Vec.of(terms.length, i -> terms[i] / sum));
  }
}
