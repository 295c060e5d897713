package org.satmpc.target;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Target;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Names;
import org.satmpc.plant.SteadyStates;
import org.satmpc.plant.Stepper;

/**
 * One controller's target: the admissible steady state nearest the set-point. Moving it allocates
 * only when the set of free entries changes.
 */
public final class TargetCalculator {
  /** A miss below this share of a unit, beyond the value's own rounding, is none. */
  private static final double REACHED = 1e-8;

  private static final double ROUNDING = 1e-11;

  private final AugmentedModel model;
  private final SteadyStates steady;
  private final AugmentedModel.View outputs;
  private final Stepper stepper;
  private final Mat q;
  private final Mat r;

  /** The set-point followed by the inputs' set-point, in the user's units. */
  private final double[] wish;

  private final double[] loads;
  private final double[] theta;
  private final SteadyState target;
  private final String noun;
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
    noun = Names.outputNoun(model.given());
    this.steady = steady;
    outputs = model.outputView();
    stepper = new Stepper(model.space());
    loads = new double[model.loads()];
    q = Mat.of(settings.q());
    r = Mat.of(settings.r());
    wish = Vec.join(settings.setpoint(), settings.inputSetpoint());
    theta = new double[model.inputs()];
    target = new SteadyState(model, steady);
    qp = qpFor(wish);
    solve();
  }

  private TargetQp qpFor(double[] pattern) {
    return new TargetQp(model, steady, outputs, q, r, pattern);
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

  private void solve() {
    qp.solve(wish, loads, theta);
    target.moveTo(theta, loads);
  }

  /** Follows a new estimate of the loads. */
  public void setLoads(double[] next) {
    if (!Arrays.equals(next, loads)) {
      Vec.copy(next, loads);
      solve();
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
    int n = outputs();
    Checks.length("The set-point", setpoint.length, n, noun);
    if (Arrays.equals(setpoint, 0, n, wish, 0, n)) {
      return;
    }
    boolean samePattern = true;
    for (int i = 0; i < n; i++) {
      samePattern &= Double.isNaN(setpoint[i]) == Double.isNaN(wish[i]);
    }
    Vec.copy(setpoint, wish);
    if (!samePattern) {
      qp = qpFor(wish);
    }
    solve();
  }

  /** Describes the target, and says why if it is not the set-point. */
  public Target snapshot() {
    double[] values = outputsAt(target.state());
    boolean reached = meetsSetpoint(values);
    List<String> blockedBy = reached ? List.of() : qp.blockedBy();
    return new Snapshot(
        Arrays.copyOf(target.state(), model.space().plantStates()),
        values,
        target.userInput(new double[model.inputs()], true),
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
                Math.abs(wish[i] - values[i])
                    > (REACHED + ROUNDING * size) * unit[i] + REACHED * Math.abs(values[i]));
  }

  private String reason(List<String> blockedBy) {
    String blocked = "blocked by " + String.join(" and ", blockedBy);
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
    double[] given = Vec.of(now.length, i -> Double.isFinite(wish[i]) ? 1 : 0);
    Mat moves = outputs.rows().times(steady.stateMap(model.states()));
    Svd svd = Svd.of(moves.scaleRows(given));
    double[] change = Vec.of(now.length, i -> given[i] == 0 ? 0 : (wish[i] - now[i]) / unit[i]);
    double[] moved =
        moves.times(svd.pseudoInverse(svd.rank(SteadyStates.NEGLIGIBLE)).times(change));
    return meetsSetpoint(
        Vec.of(
            now.length, i -> Double.isInfinite(wish[i]) ? wish[i] : now[i] + moved[i] * unit[i]));
  }
}
