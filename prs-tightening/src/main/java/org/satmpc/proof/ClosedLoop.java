package org.satmpc.proof;

import java.util.stream.IntStream;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.Deviations;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.filter.Cushion;
import org.satmpc.filter.ErrorModel;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.ScaledPlant;

/**
 * A problem's closed loop, as designs and bounds see it. Gains here act on the states that the
 * noise or an input can move. The error of the others stays 0, so however slow they are, they cost
 * nothing. Shapes act on those states and the unmeasured disturbances.
 */
public final class ClosedLoop {
  /** The weight of a state that stays put, relative to all others, in scaled units. */
  private static final double PINNED = 1e6;

  private final ErrorModel errors;
  private final ScaledPlant whole;
  private final Mat allFaces;
  private final int[] states;
  private final int[] shaped;
  private final double[] cushions;
  private final double timeConstant;

  public ClosedLoop(TubeProblem problem) {
    this(problem, new ErrorModel(problem.model()));
  }

  public ClosedLoop(TubeProblem problem, ErrorModel errors) {
    this.errors = errors;
    whole = errors.model().plant();
    allFaces = problem.faces(errors.limitRows());
    int[] moving =
        errors
            .feedback(Mat.zeros(whole.inputs(), whole.states()), problem.room(), allFaces)
            .moving();
    states =
        moving.length > 0 && !isFiltered() ? moving : IntStream.range(0, whole.states()).toArray();
    shaped = isFiltered() ? IntStream.range(0, allFaces.cols()).toArray() : states;
    cushions = Cushion.of(errors).stream().mapToDouble(Cushion::size).toArray();
    timeConstant = 1 / Math.max(0, 1 - Stability.dominant(plant().a()).radius());
  }

  public ErrorModel errors() {
    return errors;
  }

  public AugmentedModel model() {
    return errors.model();
  }

  /** Returns one for each state limit. */
  public double[] cushions() {
    return cushions;
  }

  /** Returns that of the slowest mode that moves, in steps; infinite if it does not decay. */
  public double timeConstant() {
    return timeConstant;
  }

  public boolean isFiltered() {
    return errors.filter().isPresent();
  }

  boolean isEverything() {
    return states.length == whole.states();
  }

  public ScaledPlant plant() {
    return whole.restrictedTo(states);
  }

  public Mat noGain() {
    return Mat.zeros(whole.inputs(), states.length);
  }

  /** Returns the faces' rows on what a shape acts on. */
  public Mat faces() {
    return allFaces.pickCols(shaped);
  }

  public double[] shapeUnit() {
    double[] unit = errors.unit();
    return Vec.of(shaped.length, i -> unit[shaped[i]]);
  }

  /** Returns the error that the feedback sees, over all states, for a gain on all of them. */
  ErrorSystem wholeFeedback(Mat gain, double[] room) {
    return errors.feedback(gain, room, allFaces);
  }

  /** Returns the error that the feedback sees. */
  public ErrorSystem feedback(Mat gain, double[] room) {
    ErrorSystem all = wholeFeedback(extended(gain), room);
    return isEverything() ? all : all.restrictedTo(states);
  }

  /** Returns the error system of ξ. */
  public ErrorSystem system(Mat gain, double[] room) {
    return errors.around(feedback(gain, room), allFaces);
  }

  /** Returns it with the states that stay put, which a noise source writes too. */
  public ErrorSystem sampledSystem(Mat gain, double[] room) {
    return errors.around(wholeFeedback(extended(gain), room), allFaces);
  }

  /** Returns the map from ξ to what a shape acts on. */
  public Mat trueError() {
    return isFiltered() ? errors.trueError() : Mat.identity(states.length);
  }

  /** Returns the part of a shape that acts on the states. */
  public Mat onStates(Mat shape) {
    return shape.block(0, 0, states.length, states.length);
  }

  public Mat gainOf(Mat gain) {
    return gain.pickCols(states);
  }

  public Mat shapeOf(Mat shape) {
    return shape.pickRows(shaped).pickCols(shaped);
  }

  /** Extends a shape on the states to the disturbances. */
  public Mat padded(Mat shape) {
    return filled(
        Mat.blockDiagonal(
            shape, Mat.zeros(shaped.length - shape.rows(), shaped.length - shape.rows())),
        shapeUnit(),
        1);
  }

  private Mat extended(Mat gain) {
    return isEverything() ? gain : gain.times(Mat.identity(whole.states()).pickRows(states));
  }

  /** Extends a design to all states. */
  public Design extended(Design part) {
    Mat pick = Mat.identity(allFaces.cols()).pickRows(shaped);
    return isEverything()
        ? part
        : new Design(
            extended(part.gain()), filled(pick.around(part.shape()), errors.unit(), PINNED));
  }

  /** Fills the empty diagonal entries with a multiple of the trace, in scaled units. */
  private static Mat filled(Mat shape, double[] unit, double multiple) {
    double weight = multiple * shape.scaleBoth(unit).trace();
    return shape.plus(
        Mat.diagonal(
            Vec.of(unit.length, i -> shape.get(i, i) > 0 ? 0 : weight / (unit[i] * unit[i]))));
  }

  /** Tabulates the unsaturated error, given the certificate of the feedback's. */
  public Deviations deviations(Mat gain, Certificate certificate, int steps) {
    return new Deviations(
        isFiltered()
            ? system(gain, certificate.system().room()).balanced(steps)
            : certificate.system(),
        steps);
  }
}
