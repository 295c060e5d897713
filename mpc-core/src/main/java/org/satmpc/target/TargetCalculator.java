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
import org.satmpc.plant.SteadyStates;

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
  private final Mat q;
  private final Mat r;

  /** The set-point followed by the inputs' set-point, in the user's units. */
  private final double[] wish;

  private final double[] theta;
  private final SteadyState target;
  private TargetQp qp;

  private record Snapshot(
      double[] state,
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
    this.steady = steady;
    q = Mat.of(settings.q());
    r = Mat.of(settings.r());
    wish = Vec.join(settings.setpoint(), settings.inputSetpoint());
    theta = new double[model.inputs()];
    target = new SteadyState(model, steady);
    qp = qpFor(wish);
    solve();
  }

  /** Prepares to find steady states in the same weights, for a pattern of free entries. */
  TargetQp qpFor(double[] pattern) {
    return new TargetQp(model, steady, q, r, pattern);
  }

  private void solve() {
    qp.solve(wish, theta);
    target.moveTo(theta);
  }

  /** Returns the target itself, which moves with the set-point. */
  public SteadyState target() {
    return target;
  }

  /** Follows a new set-point. */
  public void setSetpoint(double[] setpoint) {
    int n = model.states();
    Checks.length("The set-point", setpoint.length, n, "state");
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
    double[] state = target.state().clone();
    boolean reached = meetsSetpoint(state);
    List<String> blockedBy = reached ? List.of() : qp.blockedBy();
    return new Snapshot(
        state,
        target.input().clone(),
        reached,
        blockedBy,
        reached ? Optional.empty() : Optional.of(reason(blockedBy)));
  }

  private boolean meetsSetpoint(double[] state) {
    double[] unit = model.stateUnit();
    double size = Vec.maxAbs(Vec.of(state.length, i -> state[i] / unit[i]));
    return IntStream.range(0, state.length)
        .noneMatch(
            i ->
                Math.abs(wish[i] - state[i])
                    > (REACHED + ROUNDING * size) * unit[i] + REACHED * Math.abs(state[i]));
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
    int n = model.states();
    double[] unit = model.stateUnit();
    double[] given = Vec.of(n, i -> Double.isFinite(wish[i]) ? 1 : 0);
    Svd svd = Svd.of(steady.stateMap(n).scaleRows(given));
    double[] change = Vec.of(n, i -> given[i] == 0 ? 0 : wish[i] / unit[i] - steady.centre()[i]);
    double[] moved =
        steady
            .stateMap(n)
            .times(svd.pseudoInverse(svd.rank(SteadyStates.NEGLIGIBLE)).times(change));
    return meetsSetpoint(
        Vec.of(
            n,
            i -> Double.isInfinite(wish[i]) ? wish[i] : (steady.centre()[i] + moved[i]) * unit[i]));
  }
}
