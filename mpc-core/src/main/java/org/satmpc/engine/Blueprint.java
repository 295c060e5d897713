package org.satmpc.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.satmpc.check.Checks;
import org.satmpc.control.ControllerSettings;
import org.satmpc.error.NoSolutionException;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.plant.Regulator;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.solver.GuardedSolver;
import org.satmpc.tube.Tube;

/**
 * All the precomputation for one tube and tuning. It is immutable, and shared by its controllers.
 */
public final class Blueprint {
  /** The most entries of the constraint matrix. */
  private static final long MAX_ENTRIES = 50_000_000;

  /** Bytes for each entry, over the matrix, its recovery twin and their copies during set-up. */
  private static final long BYTES_PER_ENTRY = 36;

  final Tube tube;
  final ControllerSettings settings;
  final boolean tightened;
  final Model model;
  final RowLayout layout;
  final ParametricQp qp;

  /** The QP for a step with no previous input: {@link #qp} itself unless moves have a weight. */
  final ParametricQp firstQp;

  final SoftRows soft;
  final OutlierTest wild;
  final double[][] a;
  final double[][] b;
  final double[][] errorGain;
  final double[][] errorStep;
  final double[][] steadyBasis;
  final double[][] stateRows;

  /** Maps ξ to the θ of the steady state that is nearest in the cost to go. */
  final double[][] stoppingPoint;

  /**
   * Maps a change of θ to the input that the LQR asks for at once, over the planner's half range.
   */
  final double[][] pullDemand;

  /**
   * Prepares the stochastic MPC or, if not tightened, one that plans as if there were no noise.
   *
   * @throws NoSolutionException if no steady state lies inside the limits
   */
  public Blueprint(Tube tube, ControllerSettings settings, boolean tightened) {
    this.tube = tube;
    this.settings = settings;
    this.tightened = tightened;
    requireRoom(tube.plant(), tube.limits(), settings.horizon());
    model = new Model(tube, settings, tightened);
    layout = new RowLayout(model, settings.horizon());
    requireRoom(layout.rows, model.m, layout.horizon);
    QpSolverProvider provider = settings.solver();
    Regulator regulator = model.regulator;
    List<double[][]> matrices = new ArrayList<>();
    Function<double[][], Supplier<QpSolver>> prepare =
        rows -> {
          matrices.add(rows);
          return GuardedSolver.prepare(provider, rows);
        };
    qp = new ParametricQp(model, layout, regulator.later(), prepare);
    soft = new SoftRows(model, layout, matrices.remove(0), qp.offsetWeight);
    firstQp =
        regulator.size() > model.n
            ? new ParametricQp(model, layout, regulator.first(), prepare)
            : qp;
    a = model.plant.a().toArray();
    b = model.plant.b().toArray();
    errorGain = model.errorGain.toArray();
    errorStep = model.errorStep.toArray();
    steadyBasis = model.steady.basis.toArray();
    stateRows = model.corridor.stateRows.toArray();
    wild = new OutlierTest(tube, model);
    Mat steady = model.steadyAugmented();
    Mat cost = regulator.later().cost();
    // The input's weight settles directions in which steady states differ only in their input.
    Mat curvature =
        steady.around(cost).plus(1e-9, model.steadyInput().around(regulator.later().curvature()));
    stoppingPoint = curvature.solve(steady.t().times(cost)).toArray();
    pullDemand =
        model
            .outputs(model.steadyInput().minus(regulator.later().gain().times(steady)), steady)
            .block(0, 0, model.m, model.m)
            .toArray();
  }

  /** Refuses, before any work, a QP that is too large for the limit or for this heap. */
  public static void requireRoom(Plant plant, Limits limits, int horizon) {
    requireRoom(
        (horizon + 1L) * (plant.inputs() + limits.stateLimits(plant).size()),
        plant.inputs(),
        horizon);
  }

  private static void requireRoom(long rows, int inputs, int horizon) {
    long variables = inputs * (horizon + 1L);
    long entries = rows * (variables + horizon / 2);
    String size =
        "With controller.horizon "
            + horizon
            + " the QP has "
            + rows
            + " rows and "
            + variables
            + " variables, which needs about "
            + ((entries * BYTES_PER_ENTRY) >> 20)
            + " MB. ";
    Checks.require(
        entries <= MAX_ENTRIES,
        size
            + "The limit is "
            + ((MAX_ENTRIES * BYTES_PER_ENTRY) >> 20)
            + " MB. Shorten the horizon.");
    long heap = Runtime.getRuntime().maxMemory();
    Checks.require(
        entries * BYTES_PER_ENTRY <= 0.8 * heap,
        size
            + "The heap has "
            + (heap >> 20)
            + " MB. Shorten the horizon, or give Java more with -Xmx.");
  }

  /** Writes the nominal state that follows z under v. */
  void advance(double[] z, double[] v, double[] next) {
    Vec.multiply(a, z, next);
    Vec.multiplyAdd(b, v, next);
  }
}
