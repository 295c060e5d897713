package org.satmpc.sim;

import java.math.BigDecimal;

/** A sum that does not depend on the order of its terms. */
final class ExactSum {
  private BigDecimal sum = BigDecimal.ZERO;
  private boolean overflowed;

  void add(double term) {
    if (Double.isFinite(term)) {
      sum = sum.add(new BigDecimal(term));
    } else {
      overflowed = true;
    }
  }

  void add(ExactSum other) {
    sum = sum.add(other.sum);
    overflowed |= other.overflowed;
  }

  /** Returns the sum; infinite if a term was not finite. */
  double value() {
    return overflowed ? Double.POSITIVE_INFINITY : sum.doubleValue();
  }
}
