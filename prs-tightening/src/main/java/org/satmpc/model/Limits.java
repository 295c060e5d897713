package org.satmpc.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** Hard limits on the inputs, and limits on the state that may be broken with probability ε. */
public final class Limits {
  private static final int MOST_VALUES = 10_000;

  private final double[] inputMin;
  private final double[] inputMax;

  /** Empty while no box is given. */
  private double[] stateMin = new double[0];

  private double[] stateMax = new double[0];
  private double[] rate;
  private double[] outputMin = new double[0];
  private double[] outputMax = new double[0];
  private List<StateLimit> linear = List.of();
  private List<SharedLimit> shared = List.of();

  /** For each input, its only values in rising order; empty if it may take any. */
  private double[][] values;

  /** Each entry's own ε, or NaN; empty while none is given. */
  private double[] stateViolation = new double[0];

  private double[] outputViolation = new double[0];
  private double violation;
  private Risk risk = Risk.JOINT;

  private Limits(double[] inputMin, double[] inputMax, double violation) {
    this.inputMin = inputMin;
    this.inputMax = inputMax;
    this.violation = violation;
    rate = Vec.filled(inputMin.length, Double.POSITIVE_INFINITY);
    values = new double[inputMin.length][0];
  }

  private Limits with(Consumer<Limits> change) {
    Limits copy = new Limits(inputMin, inputMax, violation);
    copy.stateMin = stateMin;
    copy.stateMax = stateMax;
    copy.outputMin = outputMin;
    copy.outputMax = outputMax;
    copy.linear = linear;
    copy.rate = rate;
    copy.shared = shared;
    copy.values = values;
    copy.stateViolation = stateViolation;
    copy.outputViolation = outputViolation;
    copy.risk = risk;
    change.accept(copy);
    return copy;
  }

  /**
   * Returns input limits, with no state limits yet and joint risk. An infinite entry means no
   * limit.
   *
   * @param inputMin the lowest value of each input, in its units; −∞ for none
   * @param inputMax the highest value of each input, in its units; +∞ for none
   * @param violation ε, the chance at each step that the state may break its limits
   * @throws InvalidProblemException unless each range is not empty, and 0 &lt; ε ≤ 0.5
   */
  public static Limits of(double[] inputMin, double[] inputMax, double violation) {
    requireRanges("limits.input", inputMin, inputMax);
    requireChance("limits.violation", violation);
    return new Limits(inputMin.clone(), inputMax.clone(), violation);
  }

  /**
   * Returns these limits with the largest change of each input in one step, which is hard. Infinity
   * means none.
   *
   * @param rate for each input, above 0, in its units per step, not per unit of time
   */
  public Limits withInputRate(double... rate) {
    Checks.length("limits.input.rate", rate.length, inputMin.length, "input");
    Checks.require(
        Arrays.stream(rate).allMatch(change -> change > 0),
        "limits.input.rate must be positive, with null for none.");
    return with(copy -> copy.rate = rate.clone());
  }

  /** Returns a copy of the inputs' largest changes in one step. */
  public double[] inputRate() {
    return rate.clone();
  }

  /**
   * Returns these limits with a hard limit on a sum of inputs, min ≤ row·u ≤ max, such as a supply
   * that they share.
   *
   * @param name what messages call it
   * @param row a factor for each input
   * @param min in the unit of row·u; −∞ for none
   * @param max in the unit of row·u; +∞ for none
   */
  public Limits withSharedInputs(String name, double[] row, double min, double max) {
    String key = "limits.input.shared (" + name + ")";
    Checks.require(
        shared.size() < Sizes.INPUTS,
        "limits.input.shared may have at most " + Sizes.INPUTS + " entries.");
    Checks.length(key + " row", row.length, inputMin.length, "input");
    Checks.require(
        Vec.maxAbs(Checks.finite(key + " row", row)) > 0,
        key + " has a row of zeros, which limits nothing.");
    Checks.require(Double.isFinite(min) || Double.isFinite(max), key + " needs a min or a max.");
    requireRange(key, min, max);
    double least = 0;
    double most = 0;
    for (int i = 0; i < row.length; i++) {
      least += row[i] == 0 ? 0 : row[i] * (row[i] > 0 ? inputMin[i] : inputMax[i]);
      most += row[i] == 0 ? 0 : row[i] * (row[i] > 0 ? inputMax[i] : inputMin[i]);
    }
    Checks.require(
        least < max && most > min,
        key
            + " leaves the inputs no room: within their own limits, row·u runs from "
            + Text.number(least)
            + " to "
            + Text.number(most)
            + ".");
    List<SharedLimit> more = new ArrayList<>(shared);
    more.add(new SharedLimit(name, row.clone(), min, max));
    return with(copy -> copy.shared = List.copyOf(more));
  }

  /** Returns the limits that inputs share. */
  public List<SharedLimit> sharedInputs() {
    return shared;
  }

  /**
   * Returns these limits with the only values that one input can take, as a relay's 0 and 1.
   *
   * @param input its place, from 0
   * @param only in its units and in any order. The least and the largest must be its min and max
   */
  public Limits withInputValues(int input, double... only) {
    String key =
        "limits.input.values, entry "
            + (Checks.range("The input", input, 0, inputMin.length - 1) + 1)
            + ",";
    double[] sorted =
        Arrays.stream(Checks.finite(key, only))
            .map(value -> value + 0)
            .distinct()
            .sorted()
            .toArray();
    Checks.require(
        sorted.length >= 2 && sorted.length <= MOST_VALUES,
        key + " must have from 2 to " + MOST_VALUES + " different values.");
    Checks.require(
        sorted[0] == inputMin[input] && sorted[sorted.length - 1] == inputMax[input],
        key
            + " runs from "
            + Text.number(sorted[0])
            + " to "
            + Text.number(sorted[sorted.length - 1])
            + ", so those must be the input's min and max.");
    double[][] all = values.clone();
    all[input] = sorted;
    return with(copy -> copy.values = all);
  }

  /** Returns a copy of each input's only values, in rising order; empty where it may take any. */
  public double[][] inputValues() {
    return Vec.copy(values);
  }

  /**
   * Returns these limits with a range for each state. An infinite entry means no limit.
   *
   * @param min the lowest value of each state, in its units; −∞ for none
   * @param max the highest value of each state, in its units; +∞ for none
   */
  public Limits withStateBox(double[] min, double[] max) {
    requireRanges("limits.state", min, max);
    return with(
        copy -> {
          copy.stateMin = min.clone();
          copy.stateMax = max.clone();
        });
  }

  /**
   * Returns these limits with a range for each true output. An infinite entry means no limit.
   *
   * @param min the lowest value of each output, in its units; −∞ for none
   * @param max the highest value of each output, in its units; +∞ for none
   */
  public Limits withOutputBox(double[] min, double[] max) {
    requireRanges("limits.output", min, max);
    return with(
        copy -> {
          copy.outputMin = min.clone();
          copy.outputMax = max.clone();
        });
  }

  /**
   * Returns these limits with min ≤ row·x ≤ max added. One side may be infinite.
   *
   * @param name what messages call it
   * @param row a factor for each state
   * @param min in the unit of row·x; −∞ for none
   * @param max in the unit of row·x; +∞ for none
   */
  public Limits withLinear(String name, double[] row, double min, double max) {
    return withLinear(name, row, min, max, Double.NaN);
  }

  /**
   * Returns these limits with min ≤ row·x ≤ max added, under an ε of its own.
   *
   * @param name what messages call it
   * @param row a factor for each state
   * @param min in the unit of row·x; −∞ for none
   * @param max in the unit of row·x; +∞ for none
   * @param violation the chance at each step that one side may be broken, above 0 and at most 0.5;
   *     NaN leaves the limit under {@link #violation}
   */
  public Limits withLinear(String name, double[] row, double min, double max, double violation) {
    String key = "limits.linear (" + name + ")";
    if (!Double.isNaN(violation)) {
      requireChance(key + " violation", violation);
    }
    Checks.require(
        linear.size() < Sizes.LINEAR_LIMITS,
        "limits.linear may have at most " + Sizes.LINEAR_LIMITS + " entries.");
    Checks.require(
        Vec.maxAbs(Checks.finite(key + " row", row)) > 0,
        key + " has a row of zeros, which limits nothing.");
    Checks.require(Double.isFinite(min) || Double.isFinite(max), key + " needs a min or a max.");
    requireRange(key, min, max);
    List<StateLimit> more = new ArrayList<>(linear);
    more.add(new StateLimit(name, row.clone(), min, max, -1, violation));
    return with(copy -> copy.linear = List.copyOf(more));
  }

  /**
   * Returns these limits with an ε for each state's range, which holds for each side by itself.
   *
   * @param violation for each state, a chance at each step, above 0 and at most 0.5; NaN leaves it
   *     under {@link #violation}
   */
  public Limits withStateViolation(double... violation) {
    return with(copy -> copy.stateViolation = chances("limits.state.violation", violation));
  }

  /**
   * Returns these limits with an ε for each output's range, which holds for each side by itself.
   *
   * @param violation for each output, a chance at each step, above 0 and at most 0.5; NaN leaves it
   *     under {@link #violation}
   */
  public Limits withOutputViolation(double... violation) {
    return with(copy -> copy.outputViolation = chances("limits.output.violation", violation));
  }

  /**
   * Returns these limits with another meaning of ε.
   *
   * @param risk whether ε is for all limits together, as by default, or for each side alone
   */
  public Limits withRisk(Risk risk) {
    return with(copy -> copy.risk = risk);
  }

  /**
   * Returns these limits with another ε.
   *
   * @param violation a probability at each step, above 0 and at most 0.5
   */
  public Limits withViolation(double violation) {
    return with(copy -> copy.violation = of(inputMin, inputMax, violation).violation);
  }

  private static double[] chances(String key, double[] given) {
    for (int i = 0; i < given.length; i++) {
      if (!Double.isNaN(given[i])) {
        requireChance(key + ", entry " + (i + 1) + ",", given[i]);
      }
    }
    return given.clone();
  }

  private static void requireChance(String key, double violation) {
    Checks.require(
        violation > 0 && violation <= 0.5,
        key + " is " + Text.number(violation) + ", but must be above 0 and at most 0.5.");
  }

  private static double own(double[] violations, int entry) {
    return violations.length == 0 ? Double.NaN : violations[entry];
  }

  private static void requireRanges(String key, double[] min, double[] max) {
    Checks.require(
        min.length == max.length,
        key
            + ".min has "
            + Text.count(min.length, "entry")
            + ", but "
            + key
            + ".max has "
            + max.length
            + ".");
    for (int i = 0; i < min.length; i++) {
      Checks.require(
          min[i] != max[i] || !key.equals("limits.input"),
          key
              + ", entry "
              + (i + 1)
              + ", has min and max both "
              + Text.number(min[i])
              + ", so that input cannot move. Take its column out of plant.B, and add the column"
              + " times that value to plant.offset.");
      requireRange(key + ", entry " + (i + 1) + ",", min[i], max[i]);
    }
  }

  private static void requireRange(String key, double min, double max) {
    Checks.require(
        min < max,
        key
            + " has min "
            + Text.number(min)
            + " and max "
            + Text.number(max)
            + ", but min must be below max.");
  }

  /** Returns a copy of the inputs' lower limits. */
  public double[] inputMin() {
    return inputMin.clone();
  }

  /** Returns a copy of the inputs' upper limits. */
  public double[] inputMax() {
    return inputMax.clone();
  }

  /** Returns ε, for the limits that have none of their own. */
  public double violation() {
    return violation;
  }

  /** Returns what ε applies to. */
  public Risk risk() {
    return risk;
  }

  /**
   * Lists the limited states under the plant's names for them, then the linear limits, and then the
   * limited outputs.
   *
   * @param plant the model that these limits are for, which gives the names and the rows of C
   * @throws InvalidProblemException if a size here does not match the plant
   */
  public List<StateLimit> stateLimits(Plant plant) {
    int n = plant.states();
    Checks.length("limits.input.min", inputMin.length, plant.inputs(), "input");
    if (stateMin.length > 0) {
      Checks.length("limits.state.min", stateMin.length, n, "state");
    }
    if (stateMin.length > 0 && stateViolation.length > 0) {
      Checks.length("limits.state.violation", stateViolation.length, n, "state");
    }
    List<StateLimit> all = new ArrayList<>();
    for (int i = 0; i < stateMin.length; i++) {
      if (Double.isFinite(stateMin[i]) || Double.isFinite(stateMax[i])) {
        double[] row = new double[n];
        row[i] = 1;
        all.add(
            new StateLimit(
                plant.stateNames().get(i),
                row,
                stateMin[i],
                stateMax[i],
                -1,
                own(stateViolation, i)));
      }
    }
    for (StateLimit limit : linear) {
      Checks.length("limits.linear (" + limit.name() + ") row", limit.row().length, n, "state");
      all.add(limit);
    }
    if (outputMin.length > 0) {
      Checks.length("limits.output.min", outputMin.length, plant.outputs(), "output");
    }
    if (outputViolation.length > 0) {
      Checks.length("limits.output.violation", outputViolation.length, plant.outputs(), "output");
    }
    double[][] c = plant.c();
    for (int i = 0; i < outputMin.length; i++) {
      if (Double.isFinite(outputMin[i]) || Double.isFinite(outputMax[i])) {
        all.add(
            new StateLimit(
                plant.outputNames().get(i),
                c[i],
                outputMin[i],
                outputMax[i],
                i,
                own(outputViolation, i)));
      }
    }
    return List.copyOf(all);
  }
}
