package org.satmpc.model;

/** What the violation probability ε applies to, at each step. */
public enum Risk {
  /** Breaking any state limit at all. */
  JOINT,
  /** Breaking one side of one limit, for each separately. */
  EACH
}
