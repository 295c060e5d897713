package org.satmpc.design;

/** The paper's objective, λ itself, magnified so that small gains still count. */
final class RateSurrogate implements Surrogate {
  private static final double WEIGHT = 100;

  @Override
  public double evaluate(Sensitivities candidate) {
    Sensitivities.Term lambda = candidate.lambda();
    lambda.derivative().accept(WEIGHT / lambda.value());
    return WEIGHT * Math.log(lambda.value());
  }
}
