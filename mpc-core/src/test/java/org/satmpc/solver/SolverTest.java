package org.satmpc.solver;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.satmpc.activeset.ActiveSetSolver;
import org.satmpc.activeset.Rows;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;

class SolverTest {
  private static final double INF = Double.POSITIVE_INFINITY;

  enum Kind {
    PLAIN,
    /** Every row passes through one point. */
    DEGENERATE,
    /** Rows are copies, multiples and sums of others, or zero. */
    DEPENDENT,
    /** Rows differ in size by up to 10⁶. */
    SCALED
  }

  private record Qp(double[][] rows, double[] lower, double[] upper) {
    static Qp feasible(Random random, Kind kind) {
      int n = 2 + random.nextInt(9);
      int m = 3 + random.nextInt(4 * n);
      double[] point = Vec.of(n, i -> 2 * random.nextGaussian());
      Qp qp =
          new Qp(
              Mat.zeros(m, n).map(zero -> random.nextGaussian()).toArray(),
              new double[m],
              new double[m]);
      for (int i = 0; i < m; i++) {
        double size = kind == Kind.SCALED ? Math.pow(10, random.nextInt(7) - 3) : 1;
        double[] own = qp.rows[i];
        qp.rows[i] = Vec.of(n, j -> size * own[j]);
        if (kind == Kind.DEPENDENT && i > 1 && random.nextBoolean()) {
          qp.rows[i] = new double[n];
          Vec.addScaled(random.nextInt(4) - 1, qp.rows[random.nextInt(i)], qp.rows[i]);
          Vec.addScaled(random.nextInt(2), qp.rows[random.nextInt(i)], qp.rows[i]);
        }
        double value = Vec.dot(qp.rows[i], point);
        boolean tight = kind == Kind.DEGENERATE || (kind == Kind.DEPENDENT && random.nextBoolean());
        qp.upper[i] = value + (tight ? 0 : size * random.nextDouble());
        qp.lower[i] = random.nextInt(3) == 0 ? value - size * random.nextInt(2) : -INF;
      }
      return qp;
    }

    int variables() {
      return rows[0].length;
    }

    Optimisation.Result byOjAlgo() {
      ExpressionsBasedModel model = new ExpressionsBasedModel();

      IntStream.range(0, variables()).forEach(j -> model.addVariable());
      Expression cost = model.addExpression().weight(0.5);
      IntStream.range(0, variables()).forEach(j -> cost.set(j, j, 1));
      for (int i = 0; i < rows.length; i++) {
        double norm = Math.max(Vec.norm(rows[i]), 1e-9);
        // ojAlgo rounds its data, so it needs a little room where rows meet in one point.
        Expression row = model.addExpression().upper(upper[i] / norm + 1e-9);
        if (Double.isFinite(lower[i])) {
          row.lower(lower[i] / norm - 1e-9);
        }
        for (int j = 0; j < variables(); j++) {
          row.set(j, rows[i][j] / norm);
        }
      }
      return model.minimise();
    }

    void assertKkt(double[] y, double[] multipliers) {
      double[] residual = y.clone();
      for (int i = 0; i < rows.length; i++) {
        double value = Vec.dot(rows[i], y);
        assertTrue(value <= upper[i] + 1e-8 && value >= lower[i] - 1e-8, "row " + i + " is broken");
        if (multipliers[i] != 0) {
          assertEquals(multipliers[i] > 0 ? upper[i] : lower[i], value, 1e-8);
          Vec.addScaled(multipliers[i], rows[i], residual);
        }
      }
      assertEquals(0, Vec.maxAbs(residual), 1e-8);
    }
  }

  private static QpSolver solver(Qp qp, boolean cached) {
    return ActiveSetProvider.backEnd(
        new ActiveSetSolver(
            cached ? Rows.cached(qp.rows, qp.variables()) : Rows.plain(qp.rows, qp.variables())));
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void answersMeetTheKktConditionsFromAnyGuess(Kind kind) {
    Random random = new Random(1);
    for (int trial = 0; trial < 3000; trial++) {
      Qp qp = Qp.feasible(random, kind);
      QpSolver solver = solver(qp, trial % 2 == 0);
      double[] y = new double[qp.variables()];
      for (double[] multipliers :
          List.of(new double[qp.rows.length], Vec.of(qp.rows.length, i -> random.nextInt(3) - 1))) {
        assertEquals(
            QpSolver.Result.SOLVED,
            solver.solve(qp.lower, qp.upper, y, multipliers, () -> true),
            "trial " + trial);
        qp.assertKkt(y, multipliers);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void aFactorThatIsKeptThroughManySolvesStaysRight(Kind kind) {
    Random random = new Random(7);
    for (int trial = 0; trial < 40; trial++) {
      Qp qp = Qp.feasible(random, kind);
      QpSolver solver = solver(qp, true);
      double[] y = new double[qp.variables()];
      double[] multipliers = new double[qp.rows.length];
      for (int solve = 0; solve < 300; solve++) {
        // The feasible set wanders, and the guess is spoilt a little.
        double[] move = Vec.of(y.length, j -> 0.2 * random.nextGaussian());
        for (int i = 0; i < multipliers.length; i++) {
          qp.lower[i] += Vec.dot(qp.rows[i], move);
          qp.upper[i] += Vec.dot(qp.rows[i], move);
        }
        multipliers[random.nextInt(multipliers.length)] = random.nextInt(3) - 1;
        assertEquals(
            QpSolver.Result.SOLVED,
            solver.solve(qp.lower, qp.upper, y, multipliers, () -> true),
            "trial " + trial + ", solve " + solve);
        qp.assertKkt(y, multipliers);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void answersAgreeWithOjAlgo(Kind kind) {
    Random random = new Random(2);
    int beaten = 0;
    for (int trial = 0; trial < 60; trial++) {
      Qp qp = Qp.feasible(random, kind);
      double[] y = new double[qp.variables()];
      double[] multipliers = new double[qp.rows.length];
      assertEquals(
          QpSolver.Result.SOLVED,
          solver(qp, true).solve(qp.lower, qp.upper, y, multipliers, () -> true));
      qp.assertKkt(y, multipliers);
      double[] other = qp.byOjAlgo().toRawCopy1D();
      // On dependent rows ojAlgo can stop early, which a feasible point of smaller norm proves.
      if (kind == Kind.DEPENDENT && Vec.norm(other) > Vec.norm(y) + 1e-5) {
        beaten++;
      } else {
        assertArrayEquals(other, y, 1e-5, "trial " + trial);
      }
    }
    assertTrue(beaten <= 3, beaten + " answers were not confirmed");
  }

  @ParameterizedTest
  @EnumSource(Kind.class)
  void aFarkasCombinationIsFoundInfeasible(Kind kind) {
    Random random = new Random(3);
    for (int trial = 0; trial < 1000; trial++) {
      Qp qp = Qp.feasible(random, kind);
      int last = qp.rows.length - 1;
      qp.rows[last] = Vec.of(qp.variables(), j -> qp.rows[0][j] + 2 * qp.rows[1][j]);
      qp.lower[last] = qp.upper[0] + 2 * qp.upper[1] + 1e-3;
      qp.upper[last] = INF;
      assertEquals(
          QpSolver.Result.INFEASIBLE,
          solver(qp, trial % 2 == 0)
              .solve(
                  qp.lower, qp.upper, new double[qp.variables()], new double[last + 1], () -> true),
          "trial " + trial);
    }
  }

  @Test
  void theRightGuessNeedsNoIterationAndAColdStartHeedsItsBudget() {
    Qp qp = Qp.feasible(new Random(4), Kind.PLAIN);
    QpSolver solver = solver(qp, true);
    double[] y = new double[qp.variables()];
    double[] multipliers = new double[qp.rows.length];
    assertEquals(
        QpSolver.Result.GAVE_UP, solver.solve(qp.lower, qp.upper, y, multipliers, () -> false));
    assertEquals(
        QpSolver.Result.SOLVED, solver.solve(qp.lower, qp.upper, y, multipliers, () -> true));
    assertEquals(
        QpSolver.Result.SOLVED, solver.solve(qp.lower, qp.upper, y, multipliers, () -> false));
  }

  @Test
  void osqpAgreesWithOjAlgosActiveSetMethod() {
    Random random = new Random(5);
    for (int trial = 0; trial < 40; trial++) {
      Qp qp = Qp.feasible(random, Kind.PLAIN);
      double[] y = new double[qp.variables()];
      QpSolver osqp = GuardedSolver.prepare(QpSolverProvider.named("OSQP"), qp.rows).get();
      assertEquals(
          QpSolver.Result.SOLVED,
          osqp.solve(qp.lower, qp.upper, y, new double[qp.rows.length], () -> true));
      assertArrayEquals(qp.byOjAlgo().toRawCopy1D(), y, 1e-5);
    }
  }

  @Test
  void anIllConditionedChainIsNeverCalledSolvedWhenItIsNot() {
    Random random = new Random(6);
    int solved = 0;
    for (int trial = 0; trial < 400; trial++) {
      // Bounded inputs to a triple integrator whose position must stay in a band, as in an MPC.
      int n = 40;
      Qp qp = new Qp(new double[2 * n][n], new double[2 * n], new double[2 * n]);
      double drift = 0.3 * random.nextGaussian();
      double start = random.nextGaussian();
      for (int i = 0; i < n; i++) {
        int step = i;
        qp.rows[2 * i][i] = 1;
        qp.rows[2 * i + 1] = Vec.of(n, j -> j <= step ? 0.002 * Math.pow(step - j + 1, 2) : 0);
        qp.lower[2 * i] = -1;
        qp.upper[2 * i] = 1;
        qp.lower[2 * i + 1] = -2 - start - drift * i;
        qp.upper[2 * i + 1] = 2 - start - drift * i;
      }
      double[] y = new double[n];
      double[] multipliers = Vec.of(2 * n, i -> random.nextInt(3) - 1);
      boolean fromGuess =
          solver(qp, true).solve(qp.lower, qp.upper, y, multipliers, () -> true)
              == QpSolver.Result.SOLVED;
      assertEquals(
          fromGuess,
          solver(qp, false).solve(qp.lower, qp.upper, new double[n], new double[2 * n], () -> true)
              == QpSolver.Result.SOLVED);
      if (fromGuess) {
        qp.assertKkt(y, multipliers);
        solved++;
      }
    }
    assertTrue(solved > 100 && solved < 380, solved + " solved");
  }
}
