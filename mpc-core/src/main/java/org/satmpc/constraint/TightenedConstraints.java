package org.satmpc.constraint;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.satmpc.filter.Cushion;
import org.satmpc.filter.ErrorModel;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.StateLimit;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Constraint;
import org.satmpc.tube.Tube;

/**
 * The limits on the nominal input and state, tightened by headroom and margins. Inputs come first,
 * and then their rates.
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

  private final Constraint[] all;
  private final List<Cushion> cushions;
  private final int states;
  private final int inputs;

  /** Takes the constraints of a tube or, if not tightened, its bare limits. */
  public TightenedConstraints(ErrorModel errors, Tube tube, boolean tightened) {
    AugmentedModel model = errors.model();
    cushions = Cushion.of(errors);
    states = model.states();
    inputs = model.inputs();
    all =
        Constraint.listOf(
                model,
                tube.limits(),
                Vec.join(
                    tube.headroom(),
                    Arrays.stream(model.rated())
                        .mapToDouble(i -> tube.rateHeadroom()[i])
                        .toArray()),
                (limit, upper) -> margins(tube, limit, upper),
                cushions.stream().mapToDouble(Cushion::size).toArray())
            .stream()
            .map(limit -> tightened ? limit : limit.bare())
            .toArray(Constraint[]::new);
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

  public List<Constraint> list() {
    return List.of(all);
  }

  public int count() {
    return all.length;
  }

  /** Returns how many of the constraints are on inputs. */
  public int inputs() {
    return inputs;
  }

  /** Returns how many are hard: those on inputs and on rates. */
  public int hard() {
    return all.length - cushions.size();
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

  /** Returns the cushion that a stage is spared, because no input could restore it there. */
  public double spared(int index, int stage) {
    return index >= hard() && stage + 1 < cushions.get(index - hard()).steps()
        ? all[index].cushion()
        : 0;
  }

  /** Returns how far a plan keeps from a limit at a stage, in the constraint's scale. */
  public double backOff(int index, int stage) {
    return (index < inputs ? 0 : STATE_BACK_OFF) + STAGE_BACK_OFF * Math.min(stage, GRADED_STAGES);
  }
}
