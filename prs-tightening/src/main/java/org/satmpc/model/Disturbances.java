package org.satmpc.model;

import java.util.List;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Mat;

/**
 * Loads that nobody measures, and that drift: d⁺ = d + drift. They add B·d to the next state, and
 * C·d to the outputs. It is immutable.
 */
public final class Disturbances {
  private static final String KEY = "disturbances.unmeasured";

  private enum Place {
    INPUTS,
    OUTPUTS,
    MATRICES
  }

  private final Place place;
  private final Mat b;
  private final Mat c;
  private final Mat drift;
  private final List<String> names;

  private Disturbances(Place place, Mat b, Mat c, Mat drift, List<String> names) {
    this.place = place;
    this.b = b;
    this.c = c;
    this.drift = drift;
    this.names = names;
  }

  private static Disturbances at(Place place, double[][] drift) {
    Mat checked = Checks.semidefinite(KEY + ".drift", drift);
    return new Disturbances(place, Mat.zeros(0, 0), Mat.zeros(0, 0), checked, List.of());
  }

  /**
   * Returns one that adds to each input, given the covariance of their change in one step.
   *
   * @param drift inputs × inputs; a covariance per step, in the inputs' units squared
   */
  public static Disturbances atInputs(double[][] drift) {
    return at(Place.INPUTS, drift);
  }

  /**
   * Returns one that adds to each output. All outputs then need a sensor.
   *
   * @param drift outputs × outputs; the covariance of their change in one step, in the outputs'
   *     units squared
   */
  public static Disturbances atOutputs(double[][] drift) {
    return at(Place.OUTPUTS, drift);
  }

  /**
   * Returns disturbances that enter by matrices. B is in the plant's time, continuous or discrete.
   *
   * @param b states × disturbances; adds B·d to dx/dt if the plant is continuous, else to x⁺
   * @param c outputs × disturbances, in the outputs' units per unit of disturbance
   * @param drift the covariance of their change in one step, also for a continuous plant, in their
   *     units squared
   */
  public static Disturbances of(double[][] b, double[][] c, double[][] drift) {
    return new Disturbances(
        Place.MATRICES,
        Checks.matrix(KEY + ".B", b),
        Checks.matrix(KEY + ".C", c),
        at(Place.MATRICES, drift).drift,
        List.of());
  }

  /**
   * Returns these with names, which messages and reports use.
   *
   * @param names one for each disturbance, in the order of the drift's rows, all different
   */
  public Disturbances withNames(List<String> names) {
    return new Disturbances(place, b, c, drift, Checks.names(KEY, names, size(), "disturbance"));
  }

  /** Returns these by discrete-time matrices for a plant. */
  Disturbances on(Plant plant, Hold hold) {
    int n = plant.states();
    int outputs = plant.outputs();
    int size = place == Place.INPUTS ? plant.inputs() : place == Place.OUTPUTS ? outputs : b.cols();
    Checks.size(KEY + ".drift", drift, size, size);
    if (place == Place.MATRICES) {
      Checks.size(KEY + ".B", b, n, size);
      Checks.size(KEY + ".C", c, outputs, size);
      return new Disturbances(
          place, hold.sampled(b), c, drift, names.isEmpty() ? Plant.numbered("d", size) : names);
    }
    boolean atInputs = place == Place.INPUTS;
    List<String> own =
        (atInputs ? plant.inputNames() : plant.outputNames())
            .stream().map(name -> name + " disturbance").toList();
    return new Disturbances(
        Place.MATRICES,
        atInputs ? Mat.of(plant.b()) : Mat.zeros(n, size),
        atInputs ? Mat.of(plant.d()) : Mat.identity(size),
        drift,
        names.isEmpty() ? own : names);
  }

  /** Returns how many there are. */
  public int size() {
    return drift.rows();
  }

  /** Returns a copy of B. Those at the inputs or outputs have one once a plant has them. */
  public double[][] b() {
    return b.toArray();
  }

  /** Returns a copy of C, likewise. */
  public double[][] c() {
    return c.toArray();
  }

  /** Returns a copy of the covariance of their change in one step. */
  public double[][] drift() {
    return drift.toArray();
  }

  /** Returns their names, once a plant has them. */
  public List<String> names() {
    return names;
  }
}
