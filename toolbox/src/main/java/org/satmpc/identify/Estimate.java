package org.satmpc.identify;

import java.util.List;
import org.satmpc.model.Plant;

/** A model in deviations from the means of its records, in the user's units and in steps. */
sealed interface Estimate permits ProcessModel, StateSpaceModel {
  /** How many models stand for what the data leaves open. */
  int DRAWS = 60;

  /** They go only this share of the way, so that each is stable and the way is straight. */
  double SHARE = 1e-6;

  /** Errors below this share of an output's deviation are not worth another parameter. */
  double EXACT = 1e-3;

  Plant plant();

  /** Returns models that each go {@link #SHARE} of the way to a draw of the estimate's error. */
  List<Plant> scatter();

  /** Returns each output's one-step error, as a share of its deviation. */
  double[] errors();

  /** Counts the parameters for each output. */
  double[] sizes();

  /** Returns the dead times in steps, by output and signal; NaN where there is no path. */
  double[][] delays();

  /** Returns Schwarz's criterion, of which less is better. */
  static double score(double error, int readings, double parameters) {
    return Double.isFinite(error)
        ? readings * Math.log(error * error + EXACT * EXACT) + parameters * Math.log(readings)
        : Double.POSITIVE_INFINITY;
  }
}
