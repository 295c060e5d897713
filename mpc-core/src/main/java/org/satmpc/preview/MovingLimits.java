package org.satmpc.preview;

import java.util.Arrays;
import java.util.List;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Boxes;
import org.satmpc.plant.Constraint;
import org.satmpc.plant.LimitRow;

/**
 * The limits on states and outputs, as they stand at each step ahead. Linear limits do not move.
 */
public final class MovingLimits {
  /** For planning, a limit moves by at most this many of its scales. */
  private static final double FURTHEST = 1e7;

  /** Limits that have been moved past each other are planned with this far apart. */
  private static final double NARROWEST = 1e-6;

  private static final List<String> KEYS =
      List.of("limits.state.min", "limits.state.max", "limits.output.min", "limits.output.max");

  private final Constraint[] constraints;

  /** The states' min and max, and then the outputs'. */
  private final Forecast[] sides = new Forecast[4];

  private final double[][] declared;

  /** For each constraint, the side that holds its min, or −1; and its entry there. */
  private final int[] side;

  private final int[] entry;

  /** For each constraint, how far margins that adapt have grown on its lower and its upper side. */
  private final double[][] insets;

  private Biases biases;
  private boolean moved;

  MovingLimits(AugmentedModel model, Limits limits, List<Constraint> all) {
    Plant plant = model.given();
    constraints = all.toArray(Constraint[]::new);

    Boxes boxes = Boxes.of(plant, limits);
    declared =
        new double[][] {boxes.stateMin(), boxes.stateMax(), boxes.outputMin(), boxes.outputMax()};
    insets = new double[2][constraints.length];
    biases = new Biases(constraints, 0);
    side = new int[constraints.length];
    entry = new int[constraints.length];
    Arrays.fill(side, -1);
    int index = constraints.length - model.limits().size();
    for (LimitRow row : model.limits()) {
      entry[index] = Boxes.entry(plant, row.limit()).orElse(-1);
      side[index] = entry[index] < 0 ? -1 : row.limit().output().isPresent() ? 2 : 0;
      index++;
    }
    Arrays.setAll(sides, s -> new Forecast(declared[s], (j, value) -> !Double.isNaN(value)));
  }

  /** Replaces the forecasts of both sides, but for one that has no rows. */
  public void set(boolean ofOutputs, double[][] min, double[][] max) {
    int first = ofOutputs ? 2 : 0;
    require(first, min);
    require(first + 1, max);
    if (min.length > 0) {
      sides[first].set(min);
    }
    if (max.length > 0) {
      sides[first + 1].set(max);
    }
    moved |= min.length + max.length > 0;
  }

  private void require(int which, double[][] rows) {
    if (rows.length > 0) {
      sides[which].require(rows, KEYS.get(which), which < 2 ? "state" : "output");
    }
    for (double[] row : rows) {
      Boxes.requireMovable(KEYS.get(which), row, declared[which]);
    }
  }

  /** Takes over the limits that another controller has moved, on the sides that both limit. */
  void takeOver(MovingLimits other) {
    for (int s = 0; s < sides.length; s++) {
      double[] mine = declared[s];
      double[] theirs = other.declared[s];
      if (mine.length == theirs.length) {
        sides[s].takeOver(
            other.sides[s],
            (j, value) -> value == theirs[j] || Double.isInfinite(mine[j]) ? mine[j] : value);
      }
    }
    moved |= other.moved;
  }

  /** Has plans keep a further distance from one side of a constraint. */
  public void setInset(int constraint, boolean upper, double distance) {
    insets[upper ? 1 : 0][constraint] = distance;
    moved |= distance > 0;
  }

  /** Returns what the nominal state after the last step must keep beyond its margin. */
  public double inset(int constraint, boolean upper) {
    return insets[upper ? 1 : 0][constraint] + biases.last(constraint, upper);
  }

  /** Makes room for the biases of a set of models, over some stages. */
  public Biases expectBiases(int stages) {
    biases = new Biases(constraints, stages);
    moved = true;
    return biases;
  }

  /** Tells whether any limit or inset has ever been set. */
  public boolean haveMoved() {
    return moved;
  }

  /** Returns a constraint's min for the state after a stage. */
  public double min(int constraint, int stage) {
    return !moved || side[constraint] < 0
        ? constraints[constraint].min()
        : sides[side[constraint]].at(stage)[entry[constraint]];
  }

  public double max(int constraint, int stage) {
    return !moved || side[constraint] < 0
        ? constraints[constraint].max()
        : sides[side[constraint] + 1].at(stage)[entry[constraint]];
  }

  /**
   * Writes how far each constraint's sides have moved at a stage, over its scale, for a target or a
   * plan.
   */
  public void shifts(int stage, boolean ofPlan, double[] lower, double[] upper) {
    for (int i = 0; i < constraints.length; i++) {
      if (!constraints[i].isInput()) {
        Constraint limit = constraints[i];
        lower[i] =
            shift(
                min(i, stage)
                    + insets[0][i]
                    + (ofPlan ? biases.planned(i, false, stage) : biases.atRest(i)),
                limit.min(),
                limit.scale());
        upper[i] =
            shift(
                max(i, stage)
                    - insets[1][i]
                    - (ofPlan ? biases.planned(i, true, stage) : biases.atRest(i)),
                limit.max(),
                limit.scale());
        double overlap =
            lower[i] > upper[i]
                ? NARROWEST
                    + lower[i]
                    - upper[i]
                    - (limit.steadyUpper() - limit.steadyLower()) / limit.scale()
                : 0;
        if (overlap > 0) {
          lower[i] -= overlap / 2;
          upper[i] += overlap / 2;
        }
      }
    }
  }

  private static double shift(double to, double from, double scale) {
    return to == from ? 0 : Vec.clamp((to - from) / scale, -FURTHEST, FURTHEST);
  }

  Forecast[] sides() {
    return sides;
  }
}
