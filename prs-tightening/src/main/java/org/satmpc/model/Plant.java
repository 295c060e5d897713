package org.satmpc.model;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.ejml.data.DMatrix;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Exponential;
import org.satmpc.linalg.Mat;
import org.satmpc.text.Text;

/** The model x⁺ = Ax + Bu + offset + w, in discrete time. */
public final class Plant {
  private final Mat a;
  private final Mat b;
  private final double[] offset;
  private final List<String> stateNames;
  private final List<String> inputNames;

  private Plant(Mat a, Mat b, double[] offset, List<String> stateNames, List<String> inputNames) {
    this.a = a;
    this.b = b;
    this.offset = offset;
    this.stateNames = stateNames;
    this.inputNames = inputNames;
  }

  /** Returns x⁺ = Ax + Bu + w. */
  public static Plant discrete(double[][] a, double[][] b) {
    return discrete(a, b, new double[a.length]);
  }

  /** Returns x⁺ = Ax + Bu + w, from EJML matrices. */
  public static Plant discrete(DMatrix a, DMatrix b) {
    return discrete(a, b, new double[a.getNumRows()]);
  }

  /** Returns x⁺ = Ax + Bu + offset + w, from EJML matrices. */
  public static Plant discrete(DMatrix a, DMatrix b, double[] offset) {
    return discrete(Mat.of(a).toArray(), Mat.of(b).toArray(), offset);
  }

  /**
   * Returns x⁺ = Ax + Bu + offset + w.
   *
   * @throws InvalidProblemException if the sizes disagree or an entry is not finite
   */
  public static Plant discrete(double[][] a, double[][] b, double[] offset) {
    Mat dynamics = Checks.matrix("plant.A", a);
    Mat input = Checks.matrix("plant.B", b);
    int n = dynamics.rows();
    String size = n + "×" + dynamics.cols();
    Checks.require(n == dynamics.cols(), "plant.A is " + size + ", but must be square.");
    Checks.require(
        n <= Sizes.STATES, "plant.A has " + n + " states; the limit is " + Sizes.STATES + ".");
    Checks.require(
        input.rows() == n,
        "plant.B has "
            + Text.count(input.rows(), "row")
            + ", but plant.A is "
            + size
            + ". Give B one row per state.");
    Checks.require(
        input.cols() <= Sizes.INPUTS,
        "plant.B has " + input.cols() + " inputs; the limit is " + Sizes.INPUTS + ".");
    Checks.length("plant.offset", offset.length, n, "state");
    return new Plant(
        dynamics,
        input,
        Checks.finite("plant.offset", offset),
        numbered("x", n),
        numbered("u", input.cols()));
  }

  /** Samples dx/dt = Ax + Bu every {@code dt}, with a zero-order hold. */
  public static Plant continuous(double[][] a, double[][] b, double dt) {
    return continuous(a, b, new double[a.length], dt);
  }

  /** Samples dx/dt = Ax + Bu, from EJML matrices. */
  public static Plant continuous(DMatrix a, DMatrix b, double dt) {
    return continuous(a, b, new double[a.getNumRows()], dt);
  }

  /** Samples dx/dt = Ax + Bu + offset, from EJML matrices. */
  public static Plant continuous(DMatrix a, DMatrix b, double[] offset, double dt) {
    return continuous(Mat.of(a).toArray(), Mat.of(b).toArray(), offset, dt);
  }

  /**
   * Samples dx/dt = Ax + Bu + offset every {@code dt}, with a zero-order hold.
   *
   * @throws InvalidProblemException if the sizes disagree, or dt is not positive
   */
  public static Plant continuous(double[][] a, double[][] b, double[] offset, double dt) {
    Plant rates = discrete(a, b, offset);
    Checks.require(
        dt > 0 && Double.isFinite(dt),
        "plant.dt is " + Text.number(dt) + ", but must be positive.");
    int n = rates.states();
    int m = rates.inputs();
    // exp([A B c; 0 0 0] dt) holds all three discrete terms in its first n rows.
    Mat generator =
        rates.a.beside(rates.b).beside(Mat.column(offset)).above(Mat.zeros(m + 1, n + m + 1));
    Mat held = Exponential.of(generator.times(dt));
    Checks.require(held.isFinite(), "plant.dt is too long: the plant overflows within one step.");
    return discrete(
        held.block(0, 0, n, n).toArray(),
        held.block(0, n, n, m).toArray(),
        held.block(0, n + m, n, 1).t().row(0));
  }

  /** Returns this plant with names for its states, which messages and reports use. */
  public Plant withStateNames(List<String> names) {
    return new Plant(a, b, offset, checked("plant.states", names, states(), "state"), inputNames);
  }

  /** Returns this plant with names for its inputs. */
  public Plant withInputNames(List<String> names) {
    return new Plant(a, b, offset, stateNames, checked("plant.inputs", names, inputs(), "input"));
  }

  private static List<String> checked(String key, List<String> names, int count, String noun) {
    Checks.length(key, names.size(), count, noun);
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      Checks.require(!name.isBlank(), key + " has an empty name.");
      Checks.require(seen.add(name), key + " has the name " + name + " twice.");
    }
    return List.copyOf(names);
  }

  private static List<String> numbered(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> prefix + i).toList();
  }

  /** Returns the number of states. */
  public int states() {
    return a.rows();
  }

  /** Returns the number of inputs. */
  public int inputs() {
    return b.cols();
  }

  /** Returns a copy of the discrete-time A. */
  public double[][] a() {
    return a.toArray();
  }

  /** Returns a copy of the discrete-time B. */
  public double[][] b() {
    return b.toArray();
  }

  /** Returns a copy of the discrete-time offset. */
  public double[] offset() {
    return offset.clone();
  }

  /** Returns the states' names: x1, x2, … unless given. */
  public List<String> stateNames() {
    return stateNames;
  }

  /** Returns the inputs' names: u1, u2, … unless given. */
  public List<String> inputNames() {
    return inputNames;
  }
}
