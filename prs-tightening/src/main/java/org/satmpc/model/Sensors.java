package org.satmpc.model;

import java.util.List;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Mat;

/**
 * Noisy readings of some outputs. The promise assumes that, given the past, their noise has zero
 * mean, stays within its covariance and is uncorrelated with the plant's. A filtered or coarsely
 * quantised sensor breaks that. It is immutable.
 */
public final class Sensors {
  private final Noise noise;
  private final List<String> outputs;

  private Sensors(Noise noise, List<String> outputs) {
    this.noise = noise;
    this.outputs = outputs;
  }

  /**
   * Returns a sensor on every output. The covariance may be singular.
   *
   * @param noise what adds to each reading: an entry for each sensor, in its output's units
   * @throws InvalidProblemException if the noise is recorded, or from a custom source
   */
  public static Sensors of(Noise noise) {
    Checks.require(
        noise.law() != Noise.Law.RECORDED && noise.law() != Noise.Law.CUSTOM,
        "The sensors' noise needs a covariance and a named distribution.");
    return new Sensors(noise, List.of());
  }

  /**
   * Returns sensors on the named outputs only, in the order of a measurement.
   *
   * @param outputs names of the plant's outputs, one for each entry of the noise and in that order
   */
  public Sensors on(List<String> outputs) {
    return new Sensors(noise, Checks.names("sensors.outputs", outputs, noise.size(), "sensor"));
  }

  /** Returns their noise. */
  public Noise noise() {
    return noise;
  }

  /**
   * Returns the output that each sensor reads, by its place among a plant's.
   *
   * @param plant the model among whose outputs the places count, from 0
   * @throws InvalidProblemException if they do not suit that plant
   */
  public int[] outputs(Plant plant) {
    List<String> names = plant.outputNames();
    List<String> read = outputs.isEmpty() ? names : outputs;
    for (String name : read) {
      Checks.require(
          names.contains(name),
          "sensors.outputs names "
              + name
              + ", but the outputs are "
              + String.join(", ", names)
              + ".");
    }
    Checks.size("sensors.covariance", Mat.of(noise.covariance()), read.size(), read.size());
    return read.stream().mapToInt(names::indexOf).toArray();
  }
}
