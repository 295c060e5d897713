package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.control.Status;
import org.satmpc.linalg.Mat;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.qp.QpSolver;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/**
 * Each step must return an input within the limits and a true status, which {@link Loop} checks.
 */
class FaultTest {
  private static final Tube TUBE = Loop.TWO_STATE;

  private static Loop loop(StochasticMpc.Builder builder, double... initial) {
    return new Loop(TUBE, builder.setpoint(28, Loop.FREE).build(), 1, initial);
  }

  private static Loop loop(double... initial) {
    return loop(StochasticMpc.builder(TUBE), initial);
  }

  @Test
  void aStartOutsideTheLimitsRecoversWithTheFullInputRange() {
    Loop loop = loop(60, 70);
    assertEquals(Status.RECOVERING, loop.step());
    assertEquals(-10, loop.u[0], 1e-6);
    assertFalse(loop.mpc.guaranteed());
    loop.regainWithin(25);
    loop.runGuaranteed(100);
  }

  @Test
  void anUnstablePlantIsSavedFromWhereTheHeadroomWouldLoseIt() {
    Plant plant = Plant.discrete(new double[][] {{1.2}}, new double[][] {{1}});
    Limits limits =
        Limits.of(new double[] {-1}, new double[] {1}, 0.1)
            .withStateBox(new double[] {-10}, new double[] {10});
    Tube tube =
        TubeDesign.of(plant, Loop.diagonal(1e-5), limits).steps(500).headroom(0.3).compute();
    Loop loop = new Loop(tube, StochasticMpc.builder(tube).build(), 1, 4.5);
    assertEquals(Status.RECOVERING, loop.step());
    loop.regainWithin(12);
    loop.runGuaranteed(50);
    assertEquals(0, loop.x[0], 0.05);
  }

  @Test
  void aLostMeasurementAppliesThePlannedInputAndThenAnchorsAgain() {
    Loop loop = loop(-10, -10);
    loop.runGuaranteed(3);
    double[][] planned = loop.mpc.prediction().orElseThrow().inputs();
    for (int k = 1; k <= 4; k++) {
      assertEquals(Status.NO_MEASUREMENT, loop.step(k % 2 == 0 ? Double.NaN : Loop.INF, 0));
      assertEquals(planned[k][0], loop.u[0], 1e-9);
      assertFalse(loop.mpc.guaranteed());
    }
    double[] x = loop.x;
    loop.runGuaranteed(1);
    assertArrayEquals(x, loop.mpc.nominalState(), 1e-12);
  }

  @Test
  void withNoPlanALostMeasurementAppliesTheTargetsInput() {
    Loop loop = loop(0, 0);
    assertEquals(Status.NO_MEASUREMENT, loop.step(Double.NaN, 0));
    assertArrayEquals(loop.mpc.target().orElseThrow().input(), loop.u, 0);
    assertTrue(loop.mpc.prediction().isEmpty());
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e300, -Double.MAX_VALUE, 1e12, 5e3})
  void nothingOfAWildMeasurementLingers(double wild) {
    Loop loop = loop(-10, -10);
    loop.runGuaranteed(5);
    assertEquals(Status.RECOVERING, loop.step(wild, wild));
    assertEquals(-10 * Math.signum(wild), loop.u[0], 1e-3);
    StochasticMpc fresh = loop.mpc.newInstance();
    for (int k = 0; k < 30; k++) {
      double[] expected = fresh.calculate(loop.x);
      loop.runGuaranteed(1);
      assertArrayEquals(expected, loop.u, 1e-7);
    }
  }

  @Test
  void aDisturbanceFarBeyondTheModelEndsThePromiseUntilTheStateIsBack() {
    Loop loop = loop(0, 0);
    loop.runGuaranteed(5);
    loop.x[0] += 2000;
    assertEquals(Status.RECOVERING, loop.step());
    loop.regainWithin(200);
    loop.runGuaranteed(50);
  }

  @Test
  void thePromiseIsRenewedWhenItsStepsRunOut() {
    Tube tube = Loop.twoState(Loop.diagonal(1, 1)).steps(10).compute();
    Loop loop = new Loop(tube, StochasticMpc.builder(tube).build(), 1, 5, 5);
    for (int k = 0; k < 45; k++) {
      double[] x = loop.x;
      loop.runGuaranteed(1);
      assertEquals(k % 10 == 0, Math.abs(x[0] - loop.mpc.nominalState()[0]) < 1e-12, "step " + k);
    }
  }

  @Test
  void aRenewalThatFindsNoPlanRecoversUnderTheNewTube() {
    Tube tube = Loop.twoState(Loop.diagonal(1, 1)).steps(10).compute();
    Loop loop = new Loop(tube, StochasticMpc.builder(tube).build(), 1, 5, 5);
    loop.runGuaranteed(10);

    // Just inside both limits, and too fast to keep the margins of a new tube.
    loop.x = new double[] {29.9, 39.9};
    assertEquals(Status.RECOVERING, loop.step());
    assertArrayEquals(new double[] {29.9, 39.9}, loop.mpc.nominalState(), 1e-9);
    assertEquals(Optional.of("near-limit"), loop.mpc.reason());
    loop.regainWithin(15);
  }

  @Test
  void withNoPromiseABrokenLimitGetsTheFullInputRange() {
    Tube tube = Loop.twoState(Loop.diagonal(1, 1)).steps(10).compute();
    Loop loop = new Loop(tube, StochasticMpc.builder(tube).build(), 1, 5, 5);
    loop.runGuaranteed(10);
    loop.x[0] += 50;
    double[] x = loop.x;
    assertEquals(Status.RECOVERING, loop.step());
    assertArrayEquals(x, loop.mpc.nominalState(), 1e-9);
    assertEquals(-10, loop.u[0], 1e-6);
    loop.regainWithin(15);
  }

  @Test
  void underCorrelatedNoiseOnlyAnAnchorAtAFixedMomentCarriesThePromise() {
    Random random = new Random(1);
    Noise noise =
        Noise.fromSamples(Mat.zeros(500, 2).map(zero -> random.nextGaussian()).toArray(), 4);
    Tube tube = Loop.twoState(noise).method(TubeMethod.SAMPLED).steps(30).compute();
    Loop loop = new Loop(tube, StochasticMpc.builder(tube).build(), 1, 0, 0);
    loop.runGuaranteed(5);
    // A kick that refutes the tube forces an anchoring at a time that the noise chose.
    loop.x[0] += 1e3;
    assertEquals(Status.RECOVERING, loop.step());
    loop.x = new double[2];
    for (int k = 6; k < 70; k++) {
      assertEquals(Status.OPTIMAL, loop.step());
      assertEquals(k < 30 ? Optional.of("correlated-noise") : Optional.empty(), loop.mpc.reason());
    }
  }

  enum Fault {
    THROWS,
    THROWS_ERROR,
    NAN,
    ZERO,
    NOT_OPTIMAL,
    NULL,
    SAYS_INFEASIBLE,
    TAMPERS,
    SLEEPS
  }

  private static final class Faulty implements QpSolverProvider {
    private final Fault fault;
    boolean active;

    Faulty(Fault fault) {
      this.fault = fault;
    }

    @Override
    public String name() {
      return "faulty";
    }

    @Override
    public Supplier<QpSolver> prepare(double[][] rows) {
      QpSolver sound = QpSolverProvider.named("active-set").prepare(rows).get();
      return () ->
          (lower, upper, y, multipliers, budget) ->
              active
                  ? misbehave(sound, lower, upper, y, multipliers, budget)
                  : sound.solve(lower, upper, y, multipliers, budget);
    }

    private QpSolver.Result misbehave(
        QpSolver sound,
        double[] lower,
        double[] upper,
        double[] y,
        double[] multipliers,
        BooleanSupplier budget) {
      if (fault == Fault.TAMPERS) {
        Arrays.fill(lower, -Loop.INF);
        Arrays.fill(upper, Loop.INF);
      }
      if (fault == Fault.NOT_OPTIMAL) {
        Arrays.setAll(upper, i -> upper[i] - 0.01);
      }
      QpSolver.Result result = sound.solve(lower, upper, y, multipliers, budget);
      switch (fault) {
        case THROWS -> throw new IllegalStateException("injected");
        case THROWS_ERROR -> throw new UnsatisfiedLinkError("injected");
        case NAN -> y[3] = Double.NaN;
        case ZERO -> Arrays.fill(y, 0);
        case NULL -> result = null;
        case SAYS_INFEASIBLE -> result = QpSolver.Result.INFEASIBLE;
        case SLEEPS -> {
          while (budget.getAsBoolean()) {
            Thread.onSpinWait();
          }
        }
        default -> {}
      }
      return result;
    }
  }

  @ParameterizedTest
  @EnumSource(Fault.class)
  void aFailingSolverFallsBackOnTheShiftedPlanAndKeepsThePromise(Fault fault) {
    Faulty solver = new Faulty(fault);
    Loop loop =
        loop(
            StochasticMpc.builder(TUBE)
                .solver(solver)
                .horizon(8)
                .timeBudget(Duration.ofSeconds(fault == Fault.SLEEPS ? 1 : 60)),
            -10,
            -10);
    loop.runGuaranteed(2);
    double[][] planned = loop.mpc.prediction().orElseThrow().inputs();
    solver.active = true;
    for (int k = 1; k < (fault == Fault.SLEEPS ? 2 : 60); k++) {
      Status status = loop.step();
      // Where the LQR's plan will do, no solver is asked.
      boolean free =
          status == Status.OPTIMAL && loop.mpc.prediction().orElseThrow().activeLimits().isEmpty();
      assertTrue(status == Status.FALLBACK || (k >= 8 && free), "step " + k);
      assertTrue(loop.mpc.guaranteed());
      assertTrue(k >= 8 || Math.abs(planned[k][0] - loop.mpc.nominalInput()[0]) < 1e-9);
    }
    solver.active = false;
    loop.runGuaranteed(20);
  }

  @Test
  void anIterationBudgetEndsInFallbackAndTheSolverCatchesUp() {
    Loop loop = new Loop(TUBE, StochasticMpc.builder(TUBE).iterationBudget(3).build(), 1, 0, 0);
    loop.runGuaranteed(3);
    loop.mpc.setSetpoint(new double[] {-28, Loop.FREE});
    assertEquals(Status.FALLBACK, loop.step());
    for (int k = 0; k < 150; k++) {
      loop.step();
      assertTrue(loop.mpc.guaranteed());
    }
    assertTrue(loop.x[0] < -15);
  }

  @Test
  void randomFaultsNeverBreakAnInvariantOrStick() {
    Random random = new Random(1);
    double[] rubbish = {Double.NaN, Loop.INF, -1e300, 1e15, 300, 0};
    Loop loop = loop(StochasticMpc.builder(TUBE).move(new double[][] {{1}}), 0, 0);
    for (int k = 0; k < 20_000; k++) {
      double bad = rubbish[random.nextInt(rubbish.length)];
      switch (random.nextInt(40)) {
        case 0 -> loop.step(bad, loop.x[1]);
        case 1 -> loop.mpc.setSetpoint(new double[] {bad, random.nextBoolean() ? Loop.FREE : -bad});
        case 2 -> loop.x[1] += 30 * random.nextGaussian();
        case 3 -> loop.mpc.reset();
        default -> loop.step();
      }
    }
    loop.mpc.setSetpoint(new double[2]);
    loop.regainWithin(50);
    loop.runGuaranteed(100);
    assertEquals(0, loop.mean(0, 2000), 1);
  }

  @Test
  void aWrongLengthIsRefusedAndChangesNothing() {
    Loop loop = loop(0, 0);
    loop.runGuaranteed(2);
    assertThrows(
        IllegalArgumentException.class, () -> loop.mpc.calculate(new double[3], new double[2]));
    assertFalse(loop.mpc.target().orElseThrow().reachesSetpoint());
    loop.runGuaranteed(2);
  }
}
