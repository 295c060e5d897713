package org.satmpc.constraint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.satmpc.filter.Cushion;
import org.satmpc.filter.ErrorModel;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.SharedLimit;
import org.satmpc.model.StateLimit;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Constraint;
import org.satmpc.tube.Tube;

/**
 * The limits on the nominal input and state, tightened by the margins and by a headroom that the
 * user gave. A chosen headroom can yield, so it is listed apart. Inputs come first, then their
 * rates and the limits that they share, which are all hard. The state limits follow, and then the
 * zones.
 */
public final class TightenedConstraints {
  /** Plans keep this far from state limits, so that no solver tolerance crosses one. */
  private static final double STATE_BACK_OFF = 1e-6;

  /**
   * Each stage keeps this much further from its limits than the one before. The shifted plan is
   * then strictly feasible, even where the last one rode a limit, and nothing is ever relaxed.
   */
  private static final double STAGE_BACK_OFF = 1e-8;

  private static final int GRADED_STAGES = 2000;

  /** What yields, such as a chosen headroom, takes at most this share of a range from each side. */
  public static final double MOST_OF_WIDTH = 0.45;

  private final Constraint[] all;
  private final int hard;
  private final Zones zones;
  private final boolean tightened;
  private final List<Cushion> cushions;
  private final int states;
  private final int inputs;

  /**
   * For each input and rate, the tube's headroom in the input's scaled unit; infinite with no
   * limit.
   */
  private final double[] room;

  /** The same over the constraint's scale. */
  private final double[] scaledRoom;

  private final boolean hasChosen;
  private final boolean hasGiven;
  private final boolean uncertain;

  /** Takes the constraints of a tube or, if not tightened, its bare limits. */
  public TightenedConstraints(ErrorModel errors, Tube tube, boolean tightened, Zones zones) {
    AugmentedModel model = errors.model();
    this.zones = zones;
    this.tightened = tightened;
    cushions = Cushion.of(errors);
    states = model.states();
    inputs = model.inputs();
    // Only a shortfall of 0 is within the allowance of every model of a set.
    uncertain = !tube.plant().models().isEmpty();
    int[] inputOf =
        IntStream.concat(IntStream.range(0, inputs), Arrays.stream(model.rated())).toArray();
    double[] headroom =
        Vec.of(
            inputOf.length, j -> (j < inputs ? tube.headroom() : tube.rateHeadroom())[inputOf[j]]);
    IntPredicate given = j -> j < inputs ? tube.headroomGiven() : tube.rateHeadroomGiven();
    double[] ripple = Ripple.of(model, tube);
    List<Constraint> list =
        new ArrayList<>(
            Constraint.listOf(
                model,
                tube.limits(),
                Vec.of(headroom.length, j -> given.test(j) ? headroom[j] : 0),
                (limit, upper) -> margins(tube, limit, upper),
                Vec.of(
                    ripple.length,
                    j ->
                        cushions.get(j).size()
                            + Math.min(
                                ripple[j],
                                MOST_OF_WIDTH
                                    * freeWidth(
                                        tube, model.limits().get(j).limit(), cushions.get(j))))));
    List<SharedLimit> shared = tube.limits().sharedInputs();
    list.addAll(headroom.length, shared.stream().map(limit -> constraintOf(limit, model)).toList());
    hard = headroom.length + shared.size();
    list.addAll(zones.constraints(model));
    all = list.stream().map(limit -> tightened ? limit : limit.bare()).toArray(Constraint[]::new);
    room =
        Vec.of(
            headroom.length,
            j ->
                uncertain || (Double.isInfinite(all[j].min()) && Double.isInfinite(all[j].max()))
                    ? Double.POSITIVE_INFINITY
                    : headroom[j] / model.inputUnit()[inputOf[j]]);
    boolean atStake = tightened && !cushions.isEmpty();
    scaledRoom =
        Vec.of(
            hard,
            j ->
                (j < headroom.length
                        ? headroom[j]
                        : headroomOf(shared.get(j - headroom.length), headroom))
                    / all[j].scale());
    hasChosen =
        atStake && !(shared.isEmpty() && IntStream.range(0, headroom.length).allMatch(given));
    hasGiven = tightened && IntStream.range(0, headroom.length).anyMatch(given);
  }

  private static Constraint constraintOf(SharedLimit limit, AugmentedModel model) {
    double[] row = Mat.diagonal(model.inputUnit()).times(limit.row());
    double scale = Vec.norm(row);
    return new Constraint(
        limit.name(),
        true,
        Vec.join(new double[model.states()], Vec.of(row.length, i -> row[i] / scale)),
        new double[model.loads()],
        0,
        limit.min(),
        limit.max(),
        new double[1],
        new double[1],
        0,
        scale);
  }

  /** A shared limit leaves room for the feedback of all its inputs. */
  private static double headroomOf(SharedLimit limit, double[] ofInputs) {
    return Math.min(
        Vec.dot(Arrays.stream(limit.row()).map(Math::abs).toArray(), ofInputs),
        MOST_OF_WIDTH * (limit.max() - limit.min()));
  }

  private static double freeWidth(Tube tube, StateLimit limit, Cushion cushion) {
    return Math.max(
        0,
        limit.max()
            - limit.min()
            - Vec.maxAbs(margins(tube, limit, false))
            - Vec.maxAbs(margins(tube, limit, true))
            - 2 * cushion.size());
  }

  private static double[] margins(Tube tube, StateLimit limit, boolean upper) {
    return tube.faces().stream()
        .filter(face -> face.isUpper() == upper && face.limit().name().equals(limit.name()))
        .findFirst()
        .map(
            face ->
                DoubleStream.concat(
                        Arrays.stream(face.margins()), DoubleStream.of(face.ultimateMargin()))
                    .toArray())
        .orElse(new double[1]);
  }

  /** Lists the hard limits and the state limits. */
  public List<Constraint> list() {
    return withZones().subList(0, firstZone());
  }

  public List<Constraint> withZones() {
    return List.of(all);
  }

  public Zones zones() {
    return zones;
  }

  /** Returns the place of the first zone, which is past the end if there is none. */
  public int firstZone() {
    return hard + cushions.size();
  }

  public int count() {
    return all.length;
  }

  /** Returns how many of the constraints are on inputs. */
  public int inputs() {
    return inputs;
  }

  /** Returns how many are hard: those on inputs, on rates and on what inputs share. */
  public int hard() {
    return hard;
  }

  public Constraint get(int index) {
    return all[index];
  }

  /** Returns the map from a scaled state to the state constraints, each over its scale. */
  public Mat stateRows() {
    return rows().block(hard(), 0, cushions.size(), states);
  }

  /** Returns the map from a scaled (z, v) to all constraints. */
  public Mat rows() {
    return Mat.ofRows(Arrays.stream(all).map(Constraint::row).toList(), states + inputs);
  }

  /**
   * Stacks the constraints' values under maps to an input and to a state, which may go on past z.
   */
  public Mat values(Mat input, Mat state) {
    return rows().times(state.block(0, 0, states, state.cols()).above(input));
  }

  /** Returns the age from which every margin is the ultimate one. */
  public int settledAge() {
    return Arrays.stream(all)
        .mapToInt(limit -> Math.max(limit.lowerMargins().length, limit.upperMargins().length) - 1)
        .max()
        .orElse(0);
  }

  /** Returns the room of an input's or a rate's guard, in the input's scaled unit. */
  public double room(int index) {
    return room[index];
  }

  /** Returns the feedback up to which an input or a rate has no allowance, over its scale. */
  public double headroom(int index) {
    return uncertain ? Double.POSITIVE_INFINITY : scaledRoom[index];
  }

  /** Returns the part of its headroom that can yield, likewise. */
  public double chosenHeadroom(int index) {
    return all[index].upperMargin(0) > 0 ? 0 : scaledRoom[index];
  }

  /** Tells whether a headroom was chosen for the sake of a state limit. */
  public boolean hasChosenHeadroom() {
    return hasChosen;
  }

  public boolean hasGivenHeadroom() {
    return hasGiven;
  }

  /**
   * Returns how far a plan keeps from a limit at a stage, in the constraint's scale. A stage at
   * which no input could restore the cushion is spared it.
   */
  public double backOff(int index, int stage) {
    double graded = STAGE_BACK_OFF * Math.min(stage, GRADED_STAGES);
    if (index < hard()) {
      return all[index].upperMargin(0) > 0 ? graded : 0;
    }
    if (index >= firstZone()) {
      return 0;
    }
    Cushion cushion = cushions.get(index - hard());
    boolean spared = tightened && stage + 1 < cushion.steps();
    return STATE_BACK_OFF + graded - (spared ? cushion.size() / all[index].scale() : 0);
  }

  /** Returns the same for a plan's tail: half the way to where a target may lie. */
  public double tailBackOff(int index, boolean upper) {
    Constraint limit = all[index];
    double gap = upper ? limit.upper() - limit.steadyUpper() : limit.steadyLower() - limit.lower();
    return Double.isFinite(gap) ? gap / 2 / limit.scale() : 0;
  }
}
