package org.satmpc.estimator;

/** Turns measurements into the state that the other blocks work on. A call allocates nothing. */
public interface Estimator {
  /** Takes in this step's measurement, and tells whether there is a state to control from. */
  boolean correct(double[] measurement);

  /** Returns the estimate itself, in the user's units. It must not be changed. */
  double[] state();
}
