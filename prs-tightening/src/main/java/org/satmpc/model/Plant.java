package org.satmpc.model;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.ejml.data.DMatrix;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Exponential;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/**
 * The model x⁺ = Ax + Bu + offset + w in discrete time, with the outputs y = Cx + Du₋ +
 * outputOffset, where u₋ is the last input. It is immutable: each {@code with} method returns a
 * changed copy, or throws {@link InvalidProblemException} for a wrong size.
 */
public final class Plant {
  private Mat a;
  private final Hold hold;
  private Mat b;
  private double[] offset;
  private List<String> stateNames;
  private List<String> inputNames;
  private Mat c;
  private Mat d;
  private double[] outputOffset;

  /** Null while the outputs are the states. */
  private @Nullable List<String> outputNames;

  private double[] operatingState;
  private double[] operatingInput;
  private @Nullable Disturbances unmeasured;
  private Signals signals = Signals.NONE;
  private Map<String, Plant> models = Map.of();

  private Plant(Mat a, Mat b, double[] offset, Hold hold) {
    this.a = a;
    this.b = b;
    this.offset = offset;
    this.hold = hold;
    stateNames = numbered("x", a.rows());
    inputNames = numbered("u", b.cols());
    c = Mat.identity(a.rows());
    d = Mat.zeros(a.rows(), b.cols());
    outputOffset = new double[a.rows()];
    operatingState = new double[a.rows()];
    operatingInput = new double[b.cols()];
  }

  private Plant with(Consumer<Plant> change) {
    Plant copy = new Plant(a, b, offset, hold);
    copy.stateNames = stateNames;
    copy.inputNames = inputNames;
    copy.c = c;
    copy.d = d;
    copy.outputOffset = outputOffset;
    copy.outputNames = outputNames;
    copy.operatingState = operatingState;
    copy.operatingInput = operatingInput;
    copy.unmeasured = unmeasured;
    copy.signals = signals;
    copy.models = models;
    change.accept(copy);
    return copy;
  }

  /**
   * Returns x⁺ = Ax + Bu + w.
   *
   * @param a A, states × states, over one step
   * @param b B, states × inputs, in the states' units per unit of input
   */
  public static Plant discrete(double[][] a, double[][] b) {
    return discrete(a, b, new double[a.length]);
  }

  /**
   * Returns x⁺ = Ax + Bu + w, from EJML matrices.
   *
   * @param a A, states × states, over one step
   * @param b B, states × inputs, in the states' units per unit of input
   */
  public static Plant discrete(DMatrix a, DMatrix b) {
    return discrete(a, b, new double[a.getNumRows()]);
  }

  /**
   * Returns x⁺ = Ax + Bu + offset + w, from EJML matrices.
   *
   * @param a A, states × states, over one step
   * @param b B, states × inputs, in the states' units per unit of input
   * @param offset what is added to each state at every step, in its units
   */
  public static Plant discrete(DMatrix a, DMatrix b, double[] offset) {
    return discrete(Mat.of(a).toArray(), Mat.of(b).toArray(), offset);
  }

  /**
   * Returns x⁺ = Ax + Bu + offset + w.
   *
   * @param a A, states × states, over one step
   * @param b B, states × inputs, in the states' units per unit of input
   * @param offset what is added to each state at every step, in its units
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
    return new Plant(dynamics, input, Checks.finite("plant.offset", offset), Hold.NONE);
  }

  /**
   * Samples dx/dt = Ax + Bu every {@code dt}, with a zero-order hold.
   *
   * @param a A, states × states, per unit of the plant's time
   * @param b B, states × inputs, in the states' units per unit of input and of time
   * @param dt the sample time, above 0, in the time unit of A and B
   */
  public static Plant continuous(double[][] a, double[][] b, double dt) {
    return continuous(a, b, new double[a.length], dt);
  }

  /**
   * Samples dx/dt = Ax + Bu, from EJML matrices.
   *
   * @param a A, states × states, per unit of the plant's time
   * @param b B, states × inputs, in the states' units per unit of input and of time
   * @param dt the sample time, above 0, in the time unit of A and B
   */
  public static Plant continuous(DMatrix a, DMatrix b, double dt) {
    return continuous(a, b, new double[a.getNumRows()], dt);
  }

  /**
   * Samples dx/dt = Ax + Bu + offset, from EJML matrices.
   *
   * @param a A, states × states, per unit of the plant's time
   * @param b B, states × inputs, in the states' units per unit of input and of time
   * @param offset a constant rate for each state, in its units per unit of time
   * @param dt the sample time, above 0, in the time unit of A and B
   */
  public static Plant continuous(DMatrix a, DMatrix b, double[] offset, double dt) {
    return continuous(Mat.of(a).toArray(), Mat.of(b).toArray(), offset, dt);
  }

  /**
   * Samples dx/dt = Ax + Bu + offset every {@code dt}, with a zero-order hold.
   *
   * @param a A, states × states, per unit of the plant's time
   * @param b B, states × inputs, in the states' units per unit of input and of time
   * @param offset a constant rate for each state, in its units per unit of time
   * @param dt the sample time, above 0, in the time unit of A and B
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
    return new Plant(
        held.block(0, 0, n, n),
        held.block(0, n, n, m),
        held.block(0, n + m, n, 1).t().row(0),
        new Hold(rates.a, rates.b, dt));
  }

  /**
   * Returns this plant with names for its states, which messages and reports use.
   *
   * @param names one for each state, in the order of A's rows, all different
   */
  public Plant withStateNames(List<String> names) {
    return with(copy -> copy.stateNames = Checks.names("plant.states", names, states(), "state"));
  }

  /**
   * Returns this plant with names for its inputs.
   *
   * @param names one for each input, in the order of B's columns, all different
   */
  public Plant withInputNames(List<String> names) {
    return with(copy -> copy.inputNames = Checks.names("plant.inputs", names, inputs(), "input"));
  }

  /**
   * Returns this plant with the outputs y = Cx.
   *
   * @param c C, outputs × states, in the outputs' units per unit of state
   */
  public Plant withOutputs(double[][] c) {
    return withOutputs(c, new double[c.length][inputs()]);
  }

  /**
   * Returns this plant with the outputs y = Cx + Du₋. Set-points, Q and sensors are about these.
   *
   * @param c C, outputs × states, in the outputs' units per unit of state
   * @param d D, outputs × inputs, in the outputs' units per unit of the last step's input
   */
  public Plant withOutputs(double[][] c, double[][] d) {
    Mat rows = Checks.matrix("plant.C", c);
    Checks.size(
        "plant.C",
        rows,
        Checks.range("The number of rows of plant.C", rows.rows(), 1, Sizes.STATES),
        states());
    Mat through = Checks.matrix("plant.D", d);
    Checks.size("plant.D", through, rows.rows(), inputs());
    Checks.require(
        unmeasured == null && signals.taps().isEmpty(),
        "Give the plant its outputs before its disturbances and dead times.");
    return with(
        copy -> {
          copy.c = rows;
          copy.d = through;
          copy.outputOffset = new double[rows.rows()];
          copy.outputNames = numbered("y", rows.rows());
        });
  }

  /**
   * Returns this plant with names for its outputs.
   *
   * @param names one for each output, in the order of C's rows, all different
   */
  public Plant withOutputNames(List<String> names) {
    return with(
        copy -> copy.outputNames = Checks.names("plant.outputs", names, outputs(), "output"));
  }

  /**
   * Reads this model as one in deviations from an operating point, and returns it in absolute
   * values. The outputs there follow from the state and the input.
   *
   * @param state each state's absolute value at the operating point, in its units
   * @param input each input's absolute value there, in its units
   */
  public Plant around(double[] state, double[] input) {
    Checks.length("plant.operatingPoint.state", state.length, states(), "state");
    Checks.length("plant.operatingPoint.input", input.length, inputs(), "input");
    double[] x = Checks.finite("plant.operatingPoint.state", state);
    double[] u = Checks.finite("plant.operatingPoint.input", input);
    double[] drift = a.plusIdentity(-1).beside(b).times(Vec.join(x, u));
    return with(
        copy -> {
          copy.offset = Vec.of(states(), i -> offset[i] - drift[i]);
          copy.operatingState = x;
          copy.operatingInput = u;
        });
  }

  /**
   * Does the same where the outputs have values of their own at the operating point.
   *
   * @param state each state's absolute value at the operating point, in its units
   * @param input each input's absolute value there, in its units
   * @param output each output's absolute value there, in its units
   */
  public Plant around(double[] state, double[] input, double[] output) {
    Plant moved = around(state, input);
    Checks.length("plant.operatingPoint.output", output.length, outputs(), "output");
    double[] implied = c.beside(d).times(Vec.join(state, input));
    return moved.withOffsets(
        moved.offset, Vec.of(outputs(), i -> outputOffset[i] + output[i] - implied[i]));
  }

  /**
   * Returns this plant with other constant terms, in discrete time and absolute values.
   *
   * @param offset what is added to each state at every step, in its units
   * @param outputOffset what is added to each output, in its units
   */
  public Plant withOffsets(double[] offset, double[] outputOffset) {
    Checks.length("plant.offset", offset.length, states(), "state");
    Checks.length("plant.operatingPoint.output", outputOffset.length, outputs(), "output");
    return with(
        copy -> {
          copy.offset = Checks.finite("plant.offset", offset);
          copy.outputOffset = Checks.finite("plant.operatingPoint.output", outputOffset);
        });
  }

  /**
   * Returns this plant with disturbances that nobody measures. A controller estimates them.
   *
   * @param disturbances where they enter and how fast they drift; they replace any given before
   */
  public Plant withUnmeasured(Disturbances disturbances) {
    return with(copy -> copy.unmeasured = disturbances.on(this, hold));
  }

  /**
   * Returns this plant with a dead time at each input: a time if it is continuous, else whole
   * steps.
   *
   * @param delays one for each input, in the unit of dt or, if discrete, in steps; from 0 to 500
   *     steps long
   */
  public Plant withDelays(double... delays) {
    return with(copy -> copy.signals = signals.withDelays(delays, this, hold));
  }

  /**
   * Returns this plant with measured disturbances, which add B·d to its state, in the plant's time,
   * and D·d₋ to its outputs.
   *
   * @param names one for each measured disturbance, in the order of the columns, all different
   * @param b states × disturbances; adds B·d to dx/dt if the plant is continuous, else to x⁺
   * @param d outputs × disturbances, in the outputs' units per unit of the last step's disturbance
   */
  public Plant withMeasured(List<String> names, double[][] b, double[][] d) {
    return with(copy -> copy.signals = signals.withMeasured(names, b, d, this, hold));
  }

  /**
   * Returns this plant with its measured disturbances counted from these values.
   *
   * @param values each measured disturbance's absolute value at the operating point, in its units
   */
  public Plant withOperatingDisturbance(double... values) {
    return with(copy -> copy.signals = signals.around(values));
  }

  /**
   * Returns this plant with all its signals entering by these taps. B and D become their sums.
   *
   * @param taps those of all inputs and measured disturbances, in discrete time and in any order
   */
  public Plant withTaps(List<Tap> taps) {
    Mat sum = Tap.sum(taps, states() + outputs(), inputs() + signals.measured().size());
    return with(
        copy -> {
          copy.b = sum.block(0, 0, states(), inputs());
          copy.d = sum.block(states(), 0, outputs(), inputs());
          copy.signals =
              new Signals(signals.measured(), signals.operating(), List.copyOf(taps), true);
        });
  }

  /**
   * Returns how the inputs and the measured disturbances enter, in discrete time and with their
   * dead times.
   */
  public List<Tap> taps() {
    return signals.all(b, d);
  }

  Plant withDynamics(Mat dynamics) {
    return with(copy -> copy.a = dynamics);
  }

  /**
   * Returns this plant with the corners of a box of errors added to its {@link #models}. They are
   * made from the plant as it is now, so call this after its dead times and its operating point.
   *
   * @param gain the share by which each input's gain may be off, each by itself; from 0 to under 1
   * @param timeConstant the share by which all lags may be off together, with the steady gains
   *     kept; from 0 to under 1
   * @param delay the dead time that all inputs may gain or lose, in steps also for a continuous
   *     plant; it need not be whole
   */
  public Plant withUncertainty(double gain, double timeConstant, double delay) {
    Checks.require(gain >= 0 && gain < 1, "plant.uncertainty.gain must be from 0 to under 100%.");
    Checks.require(
        timeConstant >= 0 && timeConstant < 1,
        "plant.uncertainty.timeConstant must be from 0 to under 100%.");
    Checks.require(
        delay >= 0 && delay <= Sizes.STATES,
        "plant.uncertainty.delay must be from 0 to " + Sizes.STATES + " steps.");
    Plant all = this;
    for (Map.Entry<String, Plant> corner : Corners.of(this, gain, timeConstant, delay).entrySet()) {
      all = all.withAlternative(corner.getKey(), corner.getValue());
    }
    return all;
  }

  /**
   * Returns this plant with one more model that may be the true one.
   *
   * @param name what reports call it
   * @param model its answer to the same inputs and measured disturbances, at the same outputs.
   *     Noise and unmeasured disturbances stay those of this plant
   */
  public Plant withAlternative(String name, Plant model) {
    Checks.require(
        model.inputs() == inputs()
            && model.outputs() == outputs()
            && model.measuredNames().size() == measuredNames().size(),
        "The model "
            + name
            + " must have as many inputs, outputs and measured disturbances as the plant.");
    Checks.require(!models.containsKey(name), "The plant has a model named " + name + " already.");
    Checks.require(
        models.size() < Sizes.MODELS,
        "A plant may have " + Sizes.MODELS + " further models at most.");
    Map<String, Plant> more = new LinkedHashMap<>(models);
    more.put(
        name,
        model.with(
            copy -> {
              copy.models = Map.of();
              copy.unmeasured = null;
            }));
    return with(copy -> copy.models = Collections.unmodifiableMap(more));
  }

  /** Returns the further models that may be the true one, by name; empty if this one is exact. */
  public Map<String, Plant> models() {
    return models;
  }

  /** Returns the names of the measured disturbances. */
  public List<String> measuredNames() {
    return signals.measured();
  }

  /** Returns a copy of the measured disturbances at the operating point. */
  public double[] operatingDisturbance() {
    return signals.operating().clone();
  }

  /** Returns the unmeasured disturbances, with their matrices in discrete time. */
  public Optional<Disturbances> unmeasured() {
    return Optional.ofNullable(unmeasured);
  }

  /** Returns the number of outputs. */
  public int outputs() {
    return c.rows();
  }

  /** Returns a copy of C; the identity unless given. */
  public double[][] c() {
    return c.toArray();
  }

  /** Returns a copy of D. */
  public double[][] d() {
    return d.toArray();
  }

  /** Returns a copy of the outputs' constant term. */
  public double[] outputOffset() {
    return outputOffset.clone();
  }

  /**
   * Returns the outputs' names: those of the states, or y1, y2, … once there is a C, unless given.
   */
  public List<String> outputNames() {
    return outputNames != null ? outputNames : stateNames;
  }

  /** Returns a copy of the state at the operating point. */
  public double[] operatingState() {
    return operatingState.clone();
  }

  /** Returns a copy of the input at the operating point. */
  public double[] operatingInput() {
    return operatingInput.clone();
  }

  static List<String> numbered(String prefix, int count) {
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

  /** Returns a copy of the discrete-time B, as it is without any dead time. */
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
