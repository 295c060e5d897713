package org.satmpc.log;

import java.util.List;

/**
 * A plant's recorded signals, with a row for every step. NaN marks a value that is not known.
 *
 * @param readings the measurement at each step
 * @param drives the input that was applied from then on, and the measured disturbances
 * @param period the time of a step on the log's clock, in seconds if that shows dates
 * @param account a few sentences that say what was read and what was left out
 */
public record Log(double[][] readings, double[][] drives, double period, List<String> account) {
  public int steps() {
    return readings.length;
  }
}
