package org.satmpc.target;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.constraint.Zones;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Target;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.SteadyStates;
import org.satmpc.plant.Stepper;
import org.satmpc.preview.Forecasts;

/**
 * One controller's target: the admissible steady state nearest the set-point. Moving it allocates
 * only for a set of free entries that it has not met lately.
 */
public final class TargetCalculator {
  /** A miss below this share of a unit, beyond the value's own rounding, is none. */
  private static final double REACHED = 1e-8;

  private static final double ROUNDING = 1e-11;
  private static final int MOST_PATTERNS = 16;
  private static final int MOST_TURNS = 200;

  private final AugmentedModel model;
  private final SteadyStates steady;
  private final AugmentedModel.View outputs;
  private final Stepper stepper;
  private final Mat q;
  private final Mat r;

  /** The set-point followed by the inputs' set-point, in the user's units. */
  private final double[] reference;

  private final double[] pattern;
  private final double[] loads;
  private final double[] theta;
  private final SteadyState target;
  private final TargetBounds bounds;

  /** The outputs that have a zone, and the reference with a point of each zone for them. */
  private final int[] zoned;

  private final double[] inZones;
  private final List<TargetQp> prepared = new ArrayList<>();
  private TargetQp qp;

  private record Snapshot(
      double[] state,
      double[] output,
      double[] input,
      boolean reachesSetpoint,
      List<String> blockedBy,
      Optional<String> reason)
      implements Target {
    @Override
    public String toString() {
      return "Target[state="
          + Arrays.toString(state)
          + ", input="
          + Arrays.toString(input)
          + ", reachesSetpoint="
          + reachesSetpoint
          + ", blockedBy="
          + blockedBy
          + "]";
    }
  }

  public TargetCalculator(AugmentedModel model, SteadyStates steady, ControllerSettings settings) {
    this.model = model;
    zoned = Zones.of(settings).outputs();
    bounds = new TargetBounds(steady, zoned.length);
    for (int zone = 0; zone < zoned.length; zone++) {
      bounds.zoneMin[zone] = settings.zoneMin()[zoned[zone]];
      bounds.zoneMax[zone] = settings.zoneMax()[zoned[zone]];
    }
    this.steady = steady;
    outputs = model.outputView();
    stepper = new Stepper(model.space());
    loads = new double[model.loads()];
    q = Mat.of(settings.q());
    r = Mat.of(settings.r());
    reference = Vec.join(settings.setpoint(), settings.inputSetpoint());
    freeZones(reference);
    pattern = reference.clone();
    inZones = reference.clone();
    theta = new double[model.inputs()];
    target = new SteadyState(model, steady);
    qp = qpFor(reference);
    solve();
  }

  private TargetQp qpFor(double[] given) {
    for (int i = 0; i < prepared.size(); i++) {
      if (prepared.get(i).suits(given)) {
        return prepared.get(i);
      }
    }
    if (prepared.size() == MOST_PATTERNS) {
      prepared.remove(0);
    }
    TargetQp fresh = new TargetQp(model, steady, outputs, q, r, given);
    prepared.add(fresh);
    return fresh;
  }

  /** Prepares to find, in the same weights, the steady state nearest a whole (z, v). */
  TargetQp qpForStates() {
    return new TargetQp(
        model,
        steady,
        model.stateView(),
        model.stateWeight(q),
        r,
        new double[model.states() + model.inputs()]);
  }

  private void freeZones(double[] given) {
    for (int output : zoned) {
      given[output] = Double.NaN;
    }
  }

  /**
   * Moves the target as near to the zones as the limits and the other outputs' weights allow, by
   * projecting on the zones and on the admissible steady states in turn.
   */
  private void approachZones() {
    Vec.copy(reference, inZones);
    target.moveTo(theta, loads);
    boolean moving = true;
    for (int turn = 0; turn < MOST_TURNS && moving; turn++) {
      moving = false;
      for (int zone = 0; zone < zoned.length; zone++) {
        double nearest =
            Vec.clamp(bounds.output(zone, target), bounds.zoneMin[zone], bounds.zoneMax[zone]);
        moving |=
            !(Math.abs(nearest - inZones[zoned[zone]]) <= REACHED * outputs.unit()[zoned[zone]]);
        inZones[zoned[zone]] = nearest;
      }
      if (moving) {
        solve(qpFor(inZones), inZones, theta);
        target.moveTo(theta, loads);
      }
    }
  }

  private void solve() {
    if (zoned.length > 0) {
      approachZones();
      bounds.closeZones(target);
    }
    solve(qp, reference, theta);
    bounds.openZones();
    target.moveTo(theta, loads);
  }

  /** Solves for another reference, under the present loads and limits. */
  void solve(TargetQp other, double[] given, double[] out) {
    other.solve(given, loads, bounds.lower, bounds.upper, out);
  }

  /** Follows the set-point and the limits of a stage, under some loads. */
  public void follow(Forecasts forecasts, int stage, double[] nextLoads) {
    boolean changed = take(forecasts.setpoint(stage));
    changed |= replace(nextLoads, loads);
    if (forecasts.boundsHaveMoved()) {
      changed |= bounds.follow(forecasts, stage);
    }
    if (changed) {
      solve();
    }
  }

  private static boolean replace(double[] next, double[] known) {
    boolean differs = !Vec.same(next, known);
    if (differs) {
      Vec.copy(next, known);
    }
    return differs;
  }

  private boolean take(double[] setpoint) {
    if (zoned.length > 0) {
      Vec.copy(reference, pattern);
      Vec.copy(setpoint, pattern);
      freeZones(pattern);
    }
    boolean differs = replace(zoned.length > 0 ? pattern : setpoint, reference);
    qp = differs ? qpFor(reference) : qp;
    return differs;
  }

  /**
   * Writes how far each output's set-point is from the target, in its unit; 0 where it has none.
   */
  void misses(double[] out) {
    stepper.outputs(target.state(), loads, out);
    for (int i = 0; i < out.length; i++) {
      out[i] = Double.isNaN(reference[i]) ? 0 : (reference[i] - out[i]) / outputs.unit()[i];
    }
  }

  /** Returns the number of outputs. */
  public int outputs() {
    return outputs.unit().length;
  }

  /** Returns the outputs at a state, under the present loads. Both are in the user's units. */
  public double[] outputsAt(double[] state) {
    double[] values = new double[outputs()];
    stepper.outputs(state, loads, values);
    return values;
  }

  /** Returns the target itself, which moves with the set-point. */
  public SteadyState target() {
    return target;
  }

  /** Follows a new set-point. */
  public void setSetpoint(double[] setpoint) {
    if (take(setpoint)) {
      solve();
    }
  }

  /** Describes the target, and says why if it is not the set-point. */
  public Target snapshot() {
    double[] values = outputsAt(target.state());
    boolean reached = meetsSetpoint(values);
    List<String> blockedBy = reached ? List.of() : qp.blockedBy();
    return new Snapshot(
        Arrays.copyOf(target.state(), model.space().plantStates()),
        values,
        target.admissibleInput(),
        reached,
        blockedBy,
        reached ? Optional.empty() : Optional.of(reason(blockedBy)));
  }

  private boolean meetsSetpoint(double[] values) {
    double[] unit = outputs.unit();
    double size = Vec.maxAbs(Vec.of(model.states(), i -> target.state()[i] / model.stateUnit()[i]));
    return IntStream.range(0, values.length)
        .noneMatch(
            i ->
                Math.abs(reference[i] - values[i])
                    > (REACHED + ROUNDING * size) * unit[i] + REACHED * Math.abs(values[i]));
  }

  private String reason(List<String> blockedBy) {
    List<String> unkept = bounds.unkept(target);
    String blocked =
        "blocked by "
            + String.join(" and ", blockedBy)
            + (unkept.isEmpty()
                ? ""
                : ", and no steady state keeps the margin of " + String.join(" and ", unkept));
    if (!isSteadyState()) {
      return "not a steady state" + (blockedBy.isEmpty() ? "" : ", and the nearest is " + blocked);
    }
    return blockedBy.isEmpty()
        ? "missed where controller.Q has no weight, since that takes less input"
        : blocked;
  }

  /** Tells whether some steady state, admissible or not, has the set-point's given entries. */
  private boolean isSteadyState() {
    double[] unit = outputs.unit();
    double[] now = outputsAt(target.state());
    double[] given = Vec.of(now.length, i -> Double.isFinite(reference[i]) ? 1 : 0);
    Mat moves = outputs.rows().times(steady.stateMap(model.states()));
    Svd svd = Svd.of(moves.scaleRows(given));
    double[] change =
        Vec.of(now.length, i -> given[i] == 0 ? 0 : (reference[i] - now[i]) / unit[i]);
    double[] moved =
        moves.times(svd.pseudoInverse(svd.rank(SteadyStates.NEGLIGIBLE)).times(change));
    return meetsSetpoint(
        Vec.of(
            now.length,
            i -> Double.isInfinite(reference[i]) ? reference[i] : now[i] + moved[i] * unit[i]));
  }

  /** Prepares for each set of free entries in a forecast. */
  public void prepare(Forecasts forecasts) {
    Vec.copy(reference, pattern);
    for (int stage = 0, rows = forecasts.remaining(); stage < rows; stage++) {
      Vec.copy(forecasts.setpoint(stage), pattern);
      freeZones(pattern);
      if (!qp.suits(pattern)) {
        var unused = qpFor(pattern);
        for (int output : zoned) {
          pattern[output] = 0;
        }
        unused = qpFor(pattern);
      }
    }
  }
}
