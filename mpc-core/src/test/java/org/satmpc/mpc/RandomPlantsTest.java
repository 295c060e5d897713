package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Variable;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.random.Seeds;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

class RandomPlantsTest {
  private static final int PLANTS = Integer.getInteger("plants", 10);

  private static Plant plant(Random random, double radius) {
    int n = 1 + random.nextInt(5);
    Mat a = Mat.zeros(n, n).map(zero -> random.nextGaussian());
    Mat b = Mat.zeros(n, 1 + random.nextInt(3)).map(zero -> random.nextGaussian());
    return Plant.discrete(a.times(radius / Stability.dominant(a).radius()).toArray(), b.toArray());
  }

  @Tag("survey")
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onceAnchoredThePlanStaysFeasibleUnderHeavyTailsAndSetpointJumps(boolean givenHeadroom) {
    for (int seed = 0; seed < PLANTS; seed++) {
      Random random = new Random(givenHeadroom ? Seeds.stream(0, seed).nextLong() : seed);
      Plant plant = plant(random, 0.6 + 0.5 * random.nextDouble());
      int n = plant.states();
      int m = plant.inputs();
      Limits limits =
          Limits.of(Vec.of(m, i -> -0.6 - random.nextDouble()), Vec.filled(m, 1), 0.2)
              .withStateBox(
                  Vec.of(n, i -> random.nextBoolean() ? -Loop.INF : -1),
                  Vec.of(n, i -> 1 + random.nextDouble()))
              .withLinear("sum", Vec.filled(n, 1), -2, 1.5);
      TubeDesign design =
          TubeDesign.of(plant, Loop.diagonal(Vec.filled(n, 1e-6)).studentT(2.5), limits).steps(400);
      Tube tube = (givenHeadroom ? design.headroom(Vec.filled(m, 0.1)) : design).compute();
      StochasticMpc mpc =
          StochasticMpc.builder(tube)
              .horizon(1 + random.nextInt(15))
              .move(Mat.identity(m).times(random.nextInt(2)).toArray())
              .build();
      Loop loop = new Loop(tube, mpc, seed, new double[n]);
      for (int jump = 0; jump < 20; jump++) {
        mpc.setSetpoint(
            Vec.of(n, i -> random.nextInt(4) == 0 ? Loop.FREE : 5 * random.nextGaussian()));
        try {
          loop.runGuaranteed(1 + random.nextInt(19));
        } catch (AssertionError failure) {
          throw new AssertionError("plant " + seed + ", jump " + jump, failure);
        }
      }
    }
  }

  @Tag("survey")
  @Test
  void fromFarOutsideTheLimitsAStablePlantIsAnchoredOnceAndForAll() {
    for (int seed = 0; seed < PLANTS / 2; seed++) {
      Random random = new Random(seed);
      Plant plant = plant(random, 0.7 + 0.25 * random.nextDouble());
      int n = plant.states();
      int m = plant.inputs();
      Limits limits =
          Limits.of(Vec.filled(m, -0.2), Vec.filled(m, 0.3), 0.2)
              .withStateBox(Vec.filled(n, -1), Vec.filled(n, 1));
      Tube tube = TubeDesign.of(plant, Loop.diagonal(Vec.filled(n, 1e-6)), limits).compute();
      StochasticMpc mpc =
          StochasticMpc.builder(tube)
              .horizon(5 + random.nextInt(40))
              .setpoint(Vec.of(n, i -> random.nextGaussian()))
              .build();
      for (double distance : new double[] {1, 3, 30, 1e4}) {
        mpc.reset();
        Loop loop = new Loop(tube, mpc, seed, Vec.of(n, i -> distance * random.nextGaussian()));
        // Left alone, the slowest of these plants decays by 10⁻⁶ in 270 steps.
        loop.regainWithin(270);
        loop.runGuaranteed(60);
      }
    }
  }

  /** Iterates the Riccati difference equation, with the previous input in the state. */
  private static Mat lqrGain(Plant plant, double move) {
    int n = plant.states();
    int m = plant.inputs();
    Mat a = Mat.of(plant.a()).beside(Mat.zeros(n, m)).above(Mat.zeros(m, n + m));
    Mat b = Mat.of(plant.b()).above(Mat.identity(m));
    Mat q = Mat.diagonal(Vec.of(n + m, i -> i < n ? 1 : move));
    Mat cross = Mat.zeros(m, n).beside(Mat.identity(m).times(-move));
    Mat p = q;
    Mat gain = cross;
    for (int i = 0; i < 2000; i++) {
      Mat coupling = b.t().times(p).times(a).plus(cross);
      gain = b.around(p).plusIdentity(1 + move).solve(coupling).times(-1);
      p = q.plus(a.around(p)).plus(coupling.t().times(gain)).symmetrised();
    }
    return gain;
  }

  @Tag("survey")
  @ParameterizedTest
  @ValueSource(doubles = {0, 3})
  void unconstrainedStepEqualsLqr(double move) {
    for (int seed = 0; seed < 15; seed++) {
      Random random = new Random(seed);
      Plant plant = plant(random, 0.6 + 0.7 * random.nextDouble());
      int n = plant.states();
      int m = plant.inputs();
      Limits limits =
          Limits.of(Vec.filled(m, -1e4), Vec.filled(m, 1e4), 0.2)
              .withStateBox(Vec.filled(n, -1e4), Vec.filled(n, 1e4));
      Tube tube =
          TubeDesign.of(plant, Loop.diagonal(Vec.filled(n, 1)), limits)
              .method(TubeMethod.GAUSSIAN)
              .steps(100)
              .compute();
      Loop loop =
          new Loop(
              tube,
              StochasticMpc.builder(tube).move(Mat.identity(m).times(move).toArray()).build(),
              seed,
              new double[n]);
      Mat gain = lqrGain(plant, move);
      loop.runGuaranteed(1);
      for (int k = 0; k < 20; k++) {
        double[] state =
            DoubleStream.concat(Arrays.stream(loop.x), Arrays.stream(loop.u)).toArray();
        loop.runGuaranteed(1);
        assertArrayEquals(
            gain.times(state), loop.u, 0.01 * gain.norm() * Vec.norm(state), "plant " + seed);
      }
    }
  }

  @Test
  void constrainedPlanEqualsThatOfTheUncondensedProblem() {
    Limits limits =
        Limits.of(new double[] {-3}, new double[] {3}, 0.1)
            .withStateBox(new double[] {-50, -1.5}, new double[] {50, 1.5});
    Plant plant =
        Plant.discrete(new double[][] {{0.9, 0.3}, {0, 0.8}}, new double[][] {{0}, {0.3}});
    Tube tube =
        TubeDesign.of(plant, Loop.diagonal(1e-3, 1e-3), limits)
            .headroom(2.4)
            .gain(new double[][] {{-0.6914, -0.4872}})
            .shape(new double[][] {{0.1819, 0.1078}, {0.1078, 0.2632}})
            .compute();
    Loop loop =
        new Loop(
            tube,
            StochasticMpc.builder(tube)
                .horizon(40)
                .diagonalWeights(new double[] {5, 1}, new double[] {1})
                .build(),
            1,
            15,
            0);
    loop.runGuaranteed(1);
    double[] x = loop.x;
    loop.runGuaranteed(1);
    double[] z = loop.mpc.nominalState();
    // The same problem with explicit states, a horizon long enough to need no terminal cost, and
    // z_s = 0.
    ExpressionsBasedModel model = new ExpressionsBasedModel();
    Expression cost = model.addExpression().weight(1);
    double[] e = {x[0] - z[0], x[1] - z[1]};
    Variable[] state = {model.addVariable().level(z[0]), model.addVariable().level(z[1])};
    List<Variable> inputs = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      double[] feedback = Mat.of(tube.gain()).times(e);
      Variable v =
          model
              .addVariable()
              .lower(i == 0 ? -3 - feedback[0] : -0.6)
              .upper(i == 0 ? 3 - feedback[0] : 0.6);
      inputs.add(v);
      cost.set(v, v, 1).set(v, 2 * feedback[0]);
      e = Loop.next(plant, e, feedback);
      double speedLimit = 1.5 - tube.faces().get(2).margin(2 + i);
      Variable[] next = {
        model.addVariable(), model.addVariable().lower(-speedLimit).upper(speedLimit)
      };
      for (int r = 0; r < 2; r++) {
        model
            .addExpression()
            .level(0)
            .set(next[r], -1)
            .set(state[0], plant.a()[r][0])
            .set(state[1], plant.a()[r][1])
            .set(v, plant.b()[r][0]);
        cost.set(next[r], next[r], 5 - 4 * r).set(next[r], 2 * (5 - 4 * r) * e[r]);
      }
      state = next;
    }
    assertTrue(model.minimise().getState().isOptimal());
    Prediction prediction = loop.mpc.prediction().orElseThrow();
    assertTrue(
        prediction
            .activeLimits()
            .containsAll(List.of("u1 min (headroom) at step 1", "x2 min at step 1")),
        prediction.activeLimits().toString());
    assertArrayEquals(
        Vec.of(40, i -> inputs.get(i).getValue().doubleValue()),
        Vec.of(40, i -> prediction.inputs()[i][0]),
        0.03);
  }
}
