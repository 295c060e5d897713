package org.satmpc.bound;

/** A radius r with Pr{eᵀPe &gt; r} ≤ ε, from the noise's mean and covariance alone. */
public enum MarkovBound {
  /** The one-shape part of the default: see {@link ChordRisk}. */
  CHORD,
  /** Markov's inequality at the rate λ: the paper's Lemmas 1 and 2. */
  OPEN_LOOP,
  /** The same at λ̂: the paper's Lemmas 3 and 4, which rest on a step that does not hold. */
  EFFECTIVE;

  /** Returns the radius at a step, which may be {@link Promise#FOR_EVER}. */
  public double radius(Rates rates, double violation, int step) {
    return switch (this) {
      case CHORD -> new ChordRisk(rates, ChordRisk.FINE).radius(violation, step);
      case OPEN_LOOP -> rates.meanLevel(rates.lambda(), step) / violation;
      case EFFECTIVE -> rates.meanLevel(rates.effective(), step) / violation;
    };
  }

  /** Returns the radius at every step of a promise. */
  public Schedule radii(Rates rates, Promise promise) {
    double ultimate = radius(rates, promise.violation(), promise.steps());
    double[] listed = new double[Math.min(promise.steps(), Promise.LISTED_STEPS) + 1];
    for (int k = 1; k < listed.length; k++) {
      boolean settled = listed[k - 1] >= ultimate * (1 - Promise.SETTLED);
      listed[k] =
          settled ? listed[k - 1] : Math.min(ultimate, radius(rates, promise.violation(), k));
    }
    return Schedule.runningMaximum(listed, ultimate);
  }
}
