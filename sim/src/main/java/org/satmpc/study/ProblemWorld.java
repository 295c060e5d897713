package org.satmpc.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.control.Controller;
import org.satmpc.control.Target;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.problem.Problem;
import org.satmpc.sim.World;

/**
 * The world of a problem file: its plant, its set-point schedule, and the controller's stage cost,
 * measured from the steady state nearest the set-point within the untightened limits.
 */
final class ProblemWorld implements World {
  private final World dynamics;
  private final int[] changeSteps;
  private final List<double[]> setpoints;

  /** The reference of the cost before any change, and after each. */
  private final List<Reference> references = new ArrayList<>();

  private final Weight q;
  private final Weight r;
  private final Weight move;

  private record Reference(double[] state, double[] input) {}

  /** A weight by its non-zero entries, since most are diagonal. */
  private record Weight(int[] rows, int[] cols, double[] entries) {
    static Weight of(double[][] matrix) {
      int n = matrix.length;
      int[] used = IntStream.range(0, n * n).filter(i -> matrix[i / n][i % n] != 0).toArray();
      return new Weight(
          Arrays.stream(used).map(i -> i / n).toArray(),
          Arrays.stream(used).map(i -> i % n).toArray(),
          Arrays.stream(used).mapToDouble(i -> matrix[i / n][i % n]).toArray());
    }

    double between(double[] x, double[] origin) {
      double sum = 0;
      for (int i = 0; i < entries.length; i++) {
        sum += entries[i] * (x[rows[i]] - origin[rows[i]]) * (x[cols[i]] - origin[cols[i]]);
      }
      return sum;
    }
  }

  /** Builds the world. The reference controller knows the targets within the bare limits. */
  ProblemWorld(Problem problem, double[] initial, Controller reference) {
    Problem.Simulation simulation = problem.simulation();
    dynamics = World.linear(simulation.plant(), simulation.noise(), problem.limits(), initial);
    changeSteps = simulation.setpoints().keySet().stream().mapToInt(step -> step).toArray();
    setpoints = List.copyOf(simulation.setpoints().values());
    for (double[] setpoint :
        Stream.concat(Stream.of(problem.settings().setpoint()), setpoints.stream()).toList()) {
      reference.setSetpoint(setpoint);
      Target target = reference.target().orElseThrow();
      references.add(new Reference(target.state(), target.input()));
    }
    q = Weight.of(problem.settings().q());
    r = Weight.of(problem.settings().r());
    move = Weight.of(problem.settings().move());
  }

  @Override
  public Limits limits() {
    return dynamics.limits();
  }

  @Override
  public Run start(RandomGenerator random) {
    return new ScheduledRun(dynamics.start(random));
  }

  private final class ScheduledRun implements Run {
    private final Run run;
    private final double[] previous = new double[references.get(0).input().length];
    private int step;
    private int changes;

    ScheduledRun(Run run) {
      this.run = run;
    }

    @Override
    public double[] state() {
      return run.state();
    }

    @Override
    public boolean diverged() {
      return run.diverged();
    }

    @Override
    public Optional<double[]> newSetpoint() {
      return changes < changeSteps.length && changeSteps[changes] == step
          ? Optional.of(setpoints.get(changes++))
          : Optional.empty();
    }

    @Override
    public double cost(double[] input) {
      Reference reference = references.get(changes);
      return q.between(state(), reference.state())
          + r.between(input, reference.input())
          + (step == 0 ? 0 : move.between(input, previous));
    }

    @Override
    public void advance(double[] input) {
      run.advance(input);
      Vec.copy(input, previous);
      step++;
    }
  }
}
