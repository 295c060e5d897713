package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.satmpc.mpc.Loop.FREE;
import static org.satmpc.mpc.Loop.INF;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;

/** Prices, zones and outputs that need not rest, with no noise unless a test says so. */
class EconomicsTest {
  private static final double[][] ZERO = {{0}};

  /** In half hours, °C and kW, with 5 °C outside. */
  private static final Plant ROOM =
      Plant.continuous(new double[][] {{-0.05}}, new double[][] {{0.5}}, 0.5)
          .around(new double[] {5}, new double[1]);

  private static Tube room(double min, double max) {
    return TubeDesign.of(
            ROOM,
            Loop.diagonal(0.001),
            Limits.of(new double[1], new double[] {4}, 0.05)
                .withStateBox(new double[] {min}, new double[] {max}))
        .compute();
  }

  private static StochasticMpc build(Tube tube, UnaryOperator<ControllerSettings> change) {
    return StochasticMpc.builder(tube)
        .settings(change.apply(ControllerSettings.defaults(tube.plant())))
        .build();
  }

  private static double tariff(int step) {
    int time = step % 48;
    return time < 14 || time >= 42 ? 0.1 : time < 22 ? 0.35 : time < 34 ? 0.2 : 0.45;
  }

  /** Returns the least bill from a temperature, by dynamic programming over 400 of them. */
  private static double leastBill(double start, double min, double max, int steps) {
    double[] grid = Vec.of(401, i -> min + (max - min) * i / 400);
    double[] toGo = new double[grid.length];
    for (int k = steps - 1; k >= 0; k--) {
      double price = tariff(k);
      double[] later = toGo;
      boolean first = k == 0;
      toGo =
          Vec.of(
              grid.length,
              i -> {
                double unheated =
                    Loop.next(ROOM, new double[] {first ? start : grid[i]}, new double[1])[0];
                double gain = ROOM.b()[0][0];
                DoubleUnaryOperator cost =
                    next -> {
                      double place = Vec.clamp((next - min) / (max - min) * 400, 0, 399.999999);
                      return price * (next - unheated) / gain
                          + later[(int) place]
                          + (place % 1) * (later[(int) place + 1] - later[(int) place]);
                    };
                double low = Math.max(min, unheated);
                double high = Math.min(max, unheated + 4 * gain);
                return DoubleStream.concat(
                        DoubleStream.of(low, high),
                        Arrays.stream(grid).filter(next -> next > low && next < high))
                    .map(cost)
                    .min()
                    .orElseThrow();
              });
    }
    return toGo[0];
  }

  @Test
  void theBillIsThatOfALinearProgrammeOverTheWholeRun() {
    Tube tube = room(19, 23);
    StochasticMpc mpc =
        build(
            tube,
            settings ->
                settings
                    .withHorizon(48)
                    .withQ(ZERO)
                    .withR(ZERO)
                    .withPrice(new double[] {0.1})
                    .withSetpoint(new double[] {FREE}));
    mpc.previewPrices(
        IntStream.range(0, 96).mapToObj(k -> new double[] {tariff(k)}).toArray(double[][]::new));
    double[] x = {20};
    double bill = 0;
    for (int k = 0; k < 96; k++) {
      double[] u = mpc.calculate(x);
      assertTrue(mpc.guaranteed() && mpc.status() == Status.OPTIMAL, "step " + k);
      bill += tariff(k) * u[0];
      x = Loop.next(ROOM, x, u);
    }
    double margin = tube.faces().get(0).ultimateMargin();
    double least = leastBill(20, 19 + margin, 23 - margin, 96);
    System.out.println("The bill is " + bill / least + " times the least.");
    assertEquals(least, bill, 0.03 * least);
  }

  @Test
  void aPriceShiftsTheRestByHalfOfItselfOverTheCurvature() {
    // The steady cost is (10·δu)² + δu² + 30·δu.
    StochasticMpc mpc = build(room(0, 50), settings -> settings.withSetpoint(new double[] {25}));
    mpc.previewPrices(new double[][] {{30}});
    assertEquals(25 - 10 * 30 / (2 * 101.0), rest(mpc, 25, 300), 0.01);
  }

  private static double rest(StochasticMpc mpc, double start, int steps) {
    double[] x = {start};
    for (int k = 0; k < steps; k++) {
      x = Loop.next(ROOM, x, mpc.calculate(x));
    }
    return x[0];
  }

  @Test
  void insideItsZoneAnOutputIsLeftAloneAndOutsideItComesToTheEdge() {
    StochasticMpc mpc =
        build(
            room(0, 50),
            settings ->
                settings
                    .withR(ZERO)
                    .withMove(new double[][] {{1}})
                    .withZone(new double[] {20}, new double[] {24}));
    mpc.resetToRest(new double[] {1.8});
    assertEquals(23, rest(mpc, 23, 500), 1e-3);
    mpc.setZone(new double[] {26}, new double[] {28});
    assertEquals(27, rest(mpc, 23, 500), 1.001);
    // Full power holds 45 °C.
    mpc.setZone(new double[] {47}, new double[] {48});
    assertEquals(45, rest(mpc, 27, 600), 0.01);
    assertThrows(
        IllegalArgumentException.class, () -> mpc.setZone(new double[] {49}, new double[] {FREE}));
  }

  @Test
  void aPricePushesAnOutputOutOfItsZoneUntilTheDistanceCostsAsMuch() {
    // The steady cost is 2·(20 − x)² + 8·x/10.
    StochasticMpc mpc =
        build(
            room(0, 50),
            settings ->
                settings
                    .withQ(new double[][] {{2}})
                    .withR(ZERO)
                    .withPrice(new double[] {8})
                    .withZone(new double[] {20}, new double[] {24}));
    assertEquals(19.8, rest(mpc, 23, 300), 0.01);
  }

  @Test
  void aSurgeTankUsesItsWholeBandAndStaysWhereItEnds() {
    Plant tank =
        Plant.continuous(ZERO, new double[][] {{-0.05}}, 1)
            .withMeasured(List.of("inflow"), new double[][] {{0.05}}, ZERO)
            .withOperatingDisturbance(60)
            .around(new double[] {50}, new double[] {60});
    Tube tube =
        TubeDesign.of(
                tank,
                Loop.diagonal(0.01),
                Limits.of(new double[1], new double[] {120}, 0.05)
                    .withStateBox(new double[] {25}, new double[] {75}))
            .steps(1000)
            .compute();
    StochasticMpc mpc =
        build(
            tube,
            settings ->
                settings
                    .withHorizon(60)
                    .withQ(ZERO)
                    .withR(ZERO)
                    .withMove(new double[][] {{1}})
                    .withSetpoint(new double[] {FREE}));
    mpc.setApplied(new double[] {60});
    mpc.setDisturbance(new double[] {80});
    double level = 50;
    double last = 60;
    double largest = 0;
    for (int k = 0; k < 900; k++) {
      double outflow = mpc.calculate(new double[] {level})[0];
      assertTrue(mpc.guaranteed() && outflow < 80.05, k + ": " + outflow);
      largest = Math.max(largest, Math.abs(outflow - last));
      last = outflow;
      level += 0.05 * (80 - outflow);
    }
    // The smoothest outflow is a parabola, whose first move is 2·20/T for 0.05·20·T/3 of level.
    double room = 25 - tube.faces().get(0).ultimateMargin();
    assertEquals(50 + room, level, 0.1);
    assertEquals(40 / (3 * room), largest, 0.03);
  }

  @Test
  void aCarHoldsItsSpeedWhileTheGapOpensAndFollowsASlowerOne() {
    Plant car =
        Plant.continuous(
                new double[][] {{0, -1, 0}, {0, 0, 1}, {0, 0, -2}},
                new double[][] {{0}, {0}, {2}},
                0.1)
            .withOutputs(new double[][] {{1, -1.5, 0}, {0, 1, 0}})
            .withMeasured(List.of("lead"), new double[][] {{1}, {0}, {0}}, new double[2][1]);
    Tube tube =
        TubeDesign.of(
                car,
                Loop.diagonal(1e-4, 1e-5, 1e-4),
                Limits.of(new double[] {-3}, new double[] {2}, 0.01)
                    .withOutputBox(new double[] {8, -INF}, new double[] {INF, INF}))
            .steps(1000)
            .compute();
    StochasticMpc mpc =
        build(
            tube,
            settings ->
                settings
                    .withHorizon(30)
                    .withQ(new double[][] {{0, 0}, {0, 1}})
                    .withR(new double[][] {{0.1}})
                    .withMove(new double[][] {{1}})
                    .withSetpoint(new double[] {FREE, 30}));
    double[] x = {120, 22, 0};
    for (int k = 0; k < 800; k++) {
      double lead = k < 500 ? 25 : 33;
      mpc.setDisturbance(new double[] {lead});
      x = Loop.next(car, x, mpc.calculate(x));
      x[0] += 0.1 * lead;
      assertTrue(mpc.guaranteed(), "step " + k);
      if (k == 90 || k == 499 || k == 799) {
        assertEquals(k == 499 ? 25 : 30, x[1], 0.05, "step " + k);
      }
    }
  }

  @Test
  void aChargerStopsAtItsSetpoint() {
    Plant battery = Plant.continuous(ZERO, new double[][] {{2}}, 0.25);
    Tube tube =
        TubeDesign.of(
                battery,
                Loop.diagonal(0.001),
                Limits.of(new double[1], new double[] {11}, 0.05)
                    .withStateBox(new double[] {10}, new double[] {100}))
            .steps(1000)
            .compute();
    Loop loop = new Loop(tube, StochasticMpc.builder(tube).horizon(48).setpoint(80).build(), 1, 30);
    loop.runGuaranteed(80);
    assertEquals(80, loop.x[0], 0.5);
  }
}
