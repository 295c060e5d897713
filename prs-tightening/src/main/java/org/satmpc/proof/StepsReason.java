package org.satmpc.proof;

/**
 * Why a promise whose steps were left out does not last for ever. ProvenTube files store the names.
 */
public enum StepsReason {
  SAMPLED("sampling covers only the steps that it simulates"),
  RATE_LIMIT("no promise for ever can be proven under a rate limit"),
  NOT_STABLE(
      "no promise can last for ever on an integrating or unstable plant with limited inputs"),
  NO_BOUND("no bound for ever was found with this feedback"),
  NO_FIT("the margins of a promise for ever do not fit the limits"),
  MARGIN("a promise for ever would take several times the margin");

  public final String clause;

  StepsReason(String clause) {
    this.clause = clause;
  }
}
