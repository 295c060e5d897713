package org.satmpc.tube;

import java.util.stream.IntStream;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.design.Design;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.ScaledPlant;

/**
 * The states that the noise or an input can move. The error of the others stays 0, so designs and
 * bounds leave them out: however slow they are, they cost nothing.
 */
final class MovingPart {
  /** The weight of a state that stays put, relative to all others, in scaled units. */
  private static final double PINNED = 1e6;

  private final ScaledPlant whole;
  private final int[] states;
  private final ErrorSystem open;

  MovingPart(TubeProblem problem) {
    whole = problem.scaled();
    ErrorSystem all = problem.errorSystem(Mat.zeros(whole.inputs(), whole.states()));
    int[] moving = all.moving();
    states = moving.length > 0 ? moving : IntStream.range(0, whole.states()).toArray();
    open = isEverything() ? all : all.restrictedTo(states);
  }

  boolean isEverything() {
    return states.length == whole.states();
  }

  ScaledPlant whole() {
    return whole;
  }

  ScaledPlant plant() {
    return whole.restrictedTo(states);
  }

  /** Returns the error system with no feedback. */
  ErrorSystem open() {
    return open;
  }

  Mat gainOf(Mat gain) {
    return gain.pickCols(states);
  }

  Mat shapeOf(Mat shape) {
    return shape.pickRows(states).pickCols(states);
  }

  Design of(Design design) {
    return new Design(gainOf(design.gain()), shapeOf(design.shape()));
  }

  /** Extends a design to all states. */
  Design extended(Design part) {
    if (isEverything()) {
      return part;
    }
    Mat pick = Mat.identity(whole.states()).pickRows(states);
    Mat shape = pick.around(part.shape());
    double weight = PINNED * shape.scaleBoth(whole.stateUnit()).trace();
    return new Design(
        part.gain().times(pick),
        shape.plus(
            Mat.diagonal(
                Vec.of(
                    whole.states(),
                    i -> shape.get(i, i) > 0 ? 0 : weight / Math.pow(whole.stateUnit()[i], 2)))));
  }
}
