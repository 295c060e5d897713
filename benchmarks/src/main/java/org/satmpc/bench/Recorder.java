package org.satmpc.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;

/** The default solver, with a record of the problems that it is given. */
final class Recorder implements QpSolverProvider {
  double[][] rows = new double[0][];
  final List<Solve> solves = new ArrayList<>();

  record Solve(double[] lower, double[] upper, double[] guess, double[] y, double[] multipliers) {}

  @Override
  public String name() {
    return "recorder";
  }

  @Override
  public Supplier<QpSolver> prepare(double[][] matrix) {
    rows = matrix;
    Supplier<QpSolver> solvers = QpSolverProvider.named("active-set").prepare(matrix);
    return () -> {
      QpSolver solver = solvers.get();
      return (lower, upper, y, multipliers, budget) -> {
        double[] guess = Arrays.stream(multipliers).map(Math::signum).toArray();
        QpSolver.Result result = solver.solve(lower, upper, y, multipliers, budget);
        solves.add(new Solve(lower.clone(), upper.clone(), guess, y.clone(), multipliers.clone()));
        return result;
      };
    };
  }
}
