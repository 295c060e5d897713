package org.satmpc.solver;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.ojalgo.array.ArrayR064;
import org.ojalgo.matrix.store.R064Store;
import org.ojalgo.matrix.store.RawStore;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.UpdatableSolver;
import org.ojalgo.optimisation.convex.ConvexSolver;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Polisher;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Vec;
import org.satmpc.qp.QpSolver;

/**
 * ojAlgo's ADMM solver, set up once and given new bounds and a warm start at each step. It lacks
 * OSQP's polishing, so that is done here: one solve with the rows that ADMM found active. On nearly
 * parallel rows ADMM can stall, and ojAlgo then discards its iterate. The active-set method decides
 * those problems.
 */
final class OsqpSolver implements QpSolver {
  /** ojAlgo reads bounds beyond this as absent. */
  private static final double UNBOUNDED = 1e40;

  /** ojAlgo cannot be interrupted, so it gets growing allowances of iterations. */
  private static final int[] ALLOWANCES = {100, 400, 1600, 6400};

  /**
   * Under a time budget, ADMM gets this share of what is left. Its estimate of an iteration fades
   * by this factor.
   */
  private static final double TIME_SHARE = 0.3;

  private static final double FADING = 0.8;

  private final Rows rows;
  private final Kkt kkt;
  private final QpSolver lastResort;
  private final Polisher polisher;
  private final Optimisation.Options options = new Optimisation.Options();
  private UpdatableSolver admm;
  private boolean used;
  private double iterationNanos;

  OsqpSolver(Rows rows) {
    this.rows = rows;
    kkt = new Kkt(rows);
    lastResort = ActiveSetProvider.backEnd(new ActiveSetSolver(rows));
    polisher = new Polisher(rows);
    // This flag is how ojAlgo's builder selects ADMM. Its modelling layer would rebuild every step.
    options.experimental = true;
    admm = build();
  }

  private UpdatableSolver build() {
    R064Store identity = R064Store.FACTORY.makeEye(rows.variables(), rows.variables());
    return (UpdatableSolver)
        ConvexSolver.newBuilder()
            .objective(identity, R064Store.FACTORY.make(rows.variables(), 1))
            .inequalities(RawStore.wrap(rows.dense()), ArrayR064.make(rows.count()))
            .build(options);
  }

  /** The adapted step size lives on inside ojAlgo, and only a new solver is rid of it. */
  @Override
  public void reset() {
    if (used) {
      admm = build();
      used = false;
    }
  }

  @Override
  public Result solve(
      double[] lower, double[] upper, double[] y, double[] multipliers, BooleanSupplier budget) {
    used = true;
    for (int i = 0; i < rows.count(); i++) {
      admm.updateRange(i, Math.max(lower[i], -UNBOUNDED), Math.min(upper[i], UNBOUNDED));
    }
    Arrays.fill(y, 0);
    for (int i = 0; i < rows.count(); i++) {
      Vec.addScaled(-multipliers[i], rows.row(i), y);
    }

    for (int allowance : ALLOWANCES) {
      int affordable = affordable(allowance, budget);
      options.iterations_abort = grant(affordable, budget);
      if (options.iterations_abort == 0) {
        return Result.GAVE_UP;
      }
      long start = System.nanoTime();
      Optimisation.Result answer =
          admm.solve(
              Optimisation.Result.of(0, Optimisation.State.FEASIBLE, y)
                  .withDualSolution(() -> ArrayR064.wrap(multipliers)));

      if (answer.getState().isFeasible()) {
        Arrays.setAll(y, answer::doubleValue);
        Arrays.setAll(multipliers, admm::getDualMultiplier);
        if (polished(lower, upper, y, multipliers) || kkt.holds(lower, upper, y, multipliers)) {
          return Result.SOLVED;
        }
      } else {
        iterationNanos =
            Math.max(
                FADING * iterationNanos,
                (System.nanoTime() - start) / (double) options.iterations_abort);
      }
      if (affordable < allowance) {
        break;
      }
    }
    return lastResort.solve(lower, upper, y, multipliers, budget);
  }

  /**
   * Returns how many iterations fit in the time that is left. The first few show what they take.
   */
  private int affordable(int allowance, BooleanSupplier budget) {
    long left = budget instanceof TimedBudget timed ? timed.nanosLeft() : Long.MAX_VALUE;
    return left == Long.MAX_VALUE
        ? allowance
        : (int)
            Vec.clamp(iterationNanos == 0 ? 2 : TIME_SHARE * left / iterationNanos, 1, allowance);
  }

  private static int grant(int allowance, BooleanSupplier budget) {
    int granted = 0;
    while (granted < allowance && budget.getAsBoolean()) {
      granted++;
    }
    return granted;
  }

  /** Replaces the answer by the exact one for its active rows, if that is optimal. */
  private boolean polished(double[] lower, double[] upper, double[] y, double[] multipliers) {
    double[] exact = new double[y.length];
    double[] exactMultipliers = new double[multipliers.length];
    polisher.polish(lower, upper, multipliers, exact, exactMultipliers);
    if (!kkt.holds(lower, upper, exact, exactMultipliers)) {
      return false;
    }
    Vec.copy(exact, y);
    Vec.copy(exactMultipliers, multipliers);
    return true;
  }
}
