package org.satmpc.target;

import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.SteadyStates;
import org.satmpc.preview.Forecasts;

/**
 * The targets of the stages ahead, each for its own set-point, disturbances and limits, as θ
 * followed by the loads.
 */
public final class TargetTrajectory {
  private final TargetCalculator calculator;
  private final double[][] points;
  private final double[] loads;
  private final double[] endTheta;
  private final double[] endLoads;
  private final int stages;
  private final double furthest;
  private int length;

  /** Prepares for a plan of some stages. It looks twice as far. */
  public TargetTrajectory(
      AugmentedModel model,
      SteadyStates steady,
      ControllerSettings settings,
      double[] excursion,
      int stages) {
    calculator = new TargetCalculator(model, steady, settings);
    this.stages = stages;
    points = new double[2 * stages][model.inputs() + model.loads()];
    loads = new double[model.loads()];
    endTheta = new double[model.inputs()];
    endLoads = new double[model.loads()];
    furthest = IntermediateTarget.FURTHEST * Vec.norm(excursion);
  }

  /** Finds the targets, given the present loads. False if they lie too far apart to plan with. */
  public boolean update(Forecasts forecasts, double[] present) {
    length = Math.min(forecasts.remaining(), points.length);
    Vec.copy(present, loads);
    boolean near = true;
    for (int stage = 0; stage < length; stage++) {
      forecasts.loads(stage, loads);
      calculator.follow(forecasts, stage, loads);
      Vec.copy(calculator.target().theta(), points[stage]);
      System.arraycopy(loads, 0, points[stage], endTheta.length, loads.length);
      for (int i = 0; i < endTheta.length; i++) {
        near &= Math.abs(points[stage][i] - points[0][i]) <= furthest;
      }
    }
    System.arraycopy(at(stages - 1), 0, endTheta, 0, endTheta.length);
    System.arraycopy(at(stages - 1), endTheta.length, endLoads, 0, endLoads.length);
    return near;
  }

  /** Returns the number of stages after which the target stays. */
  public int length() {
    return length;
  }

  /** Returns a stage's point itself. */
  public double[] at(int stage) {
    return points[Math.min(stage, length - 1)];
  }

  /** Returns the θ of the plan's last stage. */
  public double[] endTheta() {
    return endTheta;
  }

  public double[] endLoads() {
    return endLoads;
  }

  /**
   * Returns how fast an entry ramps at a stage: the lesser of two changes in a row, so that a jump
   * has no slope.
   */
  public double slope(int stage, int entry) {
    int middle = Math.max(1, stage);
    double before = at(middle)[entry] - at(middle - 1)[entry];
    double after = at(middle + 1)[entry] - at(middle)[entry];
    return before * after <= 0 ? 0 : Math.abs(before) < Math.abs(after) ? before : after;
  }

  public void prepare(Forecasts forecasts) {
    calculator.prepare(forecasts);
  }
}
