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
  private final int inputs;

  /** The columns of the map from the loads to what they add to the scaled state in a step. */
  private final double[][] pushColumns;

  /** The least and the most that each constraint's row takes at any of the targets. */
  private final double[] least;

  private final double[] most;
  private final double furthest;
  private int length;

  /** Prepares for a plan of some steps. It looks twice as far. */
  public TargetTrajectory(
      AugmentedModel model,
      SteadyStates steady,
      ControllerSettings settings,
      double[] excursion,
      int steps) {
    calculator = new TargetCalculator(model, steady, settings);
    points = new double[2 * steps][model.inputs() + model.loads()];
    loads = new double[model.loads()];
    inputs = model.inputs();
    pushColumns = model.scaledLoads().t().toArray();
    least = new double[steady.constraints().size()];
    most = least.clone();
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
      System.arraycopy(loads, 0, points[stage], inputs, loads.length);
      for (int i = 0; i < inputs; i++) {
        near &= Math.abs(points[stage][i] - points[0][i]) <= furthest;
      }
      double[] values = calculator.target().values();
      for (int j = 0; j < values.length; j++) {
        least[j] = stage == 0 || values[j] < least[j] ? values[j] : least[j];
        most[j] = stage == 0 || values[j] > most[j] ? values[j] : most[j];
      }
    }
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

  public double least(int constraint) {
    return least[constraint];
  }

  public double most(int constraint) {
    return most[constraint];
  }

  /** Adds what a stage's loads, beyond the present ones, do to the scaled state after it. */
  public void addPush(int stage, double[] state) {
    for (int j = 0; j < pushColumns.length; j++) {
      double load = at(stage)[inputs + j] - points[0][inputs + j];
      if (load != 0) {
        Vec.addScaled(load, pushColumns[j], state);
      }
    }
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
