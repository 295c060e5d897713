package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.satmpc.control.Status;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Plant;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.tube.Face;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;

/** A closed loop that checks, at every step, what the controller must always keep true. */
final class Loop {
  static final double INF = Double.POSITIVE_INFINITY;
  static final double FREE = Double.NaN;
  static final Plant PAPER =
      Plant.discrete(new double[][] {{0.89, 0.1}, {0.1, 0.89}}, new double[][] {{0}, {1}});
  static final Limits BOX =
      Limits.of(new double[] {-10}, new double[] {10}, 0.2)
          .withStateBox(new double[] {-30, -40}, new double[] {30, 40});
  static final Tube TWO_STATE = twoState(diagonal(1, 1)).compute();

  /** The usual solver as a plugin, for which the planner takes no short cuts. */
  static final QpSolverProvider PLUGIN =
      new QpSolverProvider() {
        @Override
        public String name() {
          return "plugin";
        }

        @Override
        public Supplier<QpSolver> prepare(double[][] rows) {
          return QpSolverProvider.named("active-set").prepare(rows);
        }
      };

  final Tube tube;
  final StochasticMpc mpc;
  final double[] u;
  double[] x;
  private final NoiseSource.Realisation noise;
  private double[] expectedNominal = new double[0];
  private int age;

  Loop(Tube tube, StochasticMpc mpc, long seed, double... initial) {
    this.tube = tube;
    this.mpc = mpc;
    x = initial;
    u = new double[mpc.inputs()];
    noise = tube.noise().source().start(new SplittableRandom(seed));
  }

  static Noise diagonal(double... variances) {
    return Noise.withCovariance(Mat.diagonal(variances).toArray());
  }

  static TubeDesign twoState(Noise noise) {
    return TubeDesign.of(PAPER, noise, BOX).headroom(7);
  }

  static double[] next(Plant plant, double[] x, double[] u) {
    double[] next = plant.offset();
    Vec.multiplyAdd(plant.a(), x, next);
    Vec.multiplyAdd(plant.b(), u, next);
    return next;
  }

  Status step() {
    return step(x);
  }

  /** Steps on a measurement that need not be the state. */
  Status step(double... measurement) {
    Status status = mpc.step(measurement, u);
    for (int i = 0; i < u.length; i++) {
      assertTrue(
          u[i] >= tube.limits().inputMin()[i] && u[i] <= tube.limits().inputMax()[i],
          "input " + u[i]);
    }
    if (Vec.maxAbs(measurement) < 1e8) {
      checkTube(measurement);
    } else {
      expectedNominal = new double[0];
    }
    if (mpc.guaranteed()) {
      assertTrue(status == Status.OPTIMAL || status == Status.FALLBACK);
      checkPromise();
    }
    double[] w = new double[x.length];
    noise.next(w);
    x = next(tube.plant(), x, u);
    Vec.addScaled(1, w, x);
    return status;
  }

  /** Checks from outside that the error obeys the tube's error system, promise or not. */
  private void checkTube(double[] measurement) {
    double[] z = mpc.nominalState();
    double[] v = mpc.nominalInput();
    if (near(z, measurement)) {
      assertTrue(mpc.tubeAge() == 1 || mpc.tubeAge() == age + 1);
    } else if (expectedNominal.length > 0) {
      assertTrue(near(z, expectedNominal), "the nominal state jumped");
      assertEquals(age + 1, mpc.tubeAge());
    }
    age = (int) mpc.tubeAge();
    double[] feedback = Mat.of(tube.gain()).times(Vec.of(z.length, i -> measurement[i] - z[i]));
    for (int i = 0; i < u.length; i++) {
      double rounding = 1e-6 * (tube.limits().inputMax()[i] - tube.limits().inputMin()[i]);
      double allowance = Math.max(0, Math.abs(feedback[i]) - tube.headroom()[i]);
      double shortfall = Math.copySign(1, feedback[i]) * (v[i] + feedback[i] - u[i]);
      assertTrue(
          shortfall >= -rounding && shortfall <= allowance + rounding,
          "shortfall " + shortfall + " of " + allowance);
    }
    expectedNominal = next(tube.plant(), z, v);
  }

  private void checkPromise() {
    assertTrue(expectedNominal.length > 0);
    assertTrue(age <= tube.steps().orElse(Integer.MAX_VALUE));
    for (Face face : tube.faces()) {
      assertTrue(
          Vec.dot(face.row(), expectedNominal) <= face.bound() - face.margin(age), face.name());
    }
  }

  /** The last term allows for rounding when a far target is the origin of the computation. */
  private boolean near(double[] a, double[] b) {
    double[][] w = tube.noise().covariance();
    return a.length == b.length
        && IntStream.range(0, a.length)
            .allMatch(
                i ->
                    Math.abs(a[i] - b[i])
                        <= 1e-12 * Math.abs(a[i]) + 1e-7 * Math.sqrt(w[i][i]) + 1e-10);
  }

  /** Runs some steps, each of which must be optimal and guaranteed. */
  void runGuaranteed(int steps) {
    for (int k = 0; k < steps; k++) {
      assertEquals(Status.OPTIMAL, step(), "step " + k);
      assertTrue(mpc.guaranteed());
    }
  }

  /** Runs until the guarantee holds, which must take at most some steps. */
  void regainWithin(int steps) {
    int taken = 0;
    do {
      step();
      assertTrue(
          ++taken <= steps, "no guarantee after " + steps + " steps, at " + Arrays.toString(x));
    } while (!mpc.guaranteed());
  }

  /** Returns the mean of one state over some guaranteed steps. */
  double mean(int state, int steps) {
    double sum = 0;
    for (int k = 0; k < steps; k++) {
      runGuaranteed(1);
      sum += x[state];
    }
    return sum / steps;
  }
}
