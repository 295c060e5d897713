package org.satmpc.mpc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Stability;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.plant.StateSpace;
import org.satmpc.random.Seeds;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/**
 * Random plants with random mixes of sensors, loads, dead times, rate limits and forecasts, against
 * a world written here.
 */
class MixedPlantsTest {
  private static final int STEPS = 120;
  private static final double[] RUBBISH = {Double.NaN, Double.POSITIVE_INFINITY, -1e300, 1e12};

  private RandomGenerator random;
  private int n;
  private int m;
  private Mat a;
  private Mat b;
  private Mat c;
  private double[] push;
  private double[] delays;
  private double unit;
  private Tube tube;
  private ControllerSettings settings;

  private double[] x;
  private double[] last;
  private final List<double[]> history = new ArrayList<>();

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("plants", 6));
  }

  private Mat gaussian(int rows, int cols) {
    return Mat.zeros(rows, cols).map(zero -> random.nextGaussian());
  }

  private void design(int seed) {
    random = Seeds.stream(12, seed);
    n = 1 + random.nextInt(3);
    m = 1 + random.nextInt(Math.min(2, n));
    unit = Math.pow(10, random.nextInt(7) - 3);
    a = gaussian(n, n);
    a =
        a.times(
            new double[] {0.6, 0.9, 0.99, 1.01}[random.nextInt(4)]
                / Stability.dominant(a).radius());
    b = gaussian(n, m).times(0.3 / unit);
    c = gaussian(m, n);
    push = gaussian(1, n).times(0.1).row(0);
    delays = Vec.of(m, i -> random.nextBoolean() ? 0 : random.nextInt(6));
    Plant plant =
        Plant.discrete(a.toArray(), b.toArray())
            .withOutputs(c.toArray())
            .withDelays(delays)
            .withMeasured(List.of("load"), Mat.column(push).toArray(), new double[m][1]);
    plant =
        random.nextInt(3) == 0
            ? plant.withUnmeasured(
                Disturbances.atInputs(Mat.identity(m).times(1e-7 * unit * unit).toArray()))
            : plant;
    Limits limits =
        Limits.of(Vec.filled(m, -unit), Vec.filled(m, 2 * unit), 0.1)
            .withOutputBox(Vec.filled(m, -1), Vec.filled(m, 1))
            .withInputRate(
                Vec.of(
                    m, i -> random.nextBoolean() ? Loop.INF : unit * random.nextDouble(0.05, 0.5)));
    TubeDesign design =
        TubeDesign.of(plant, Loop.diagonal(Vec.filled(n, 1e-6)), limits)
            .steps(STEPS)
            .method(random.nextBoolean() ? TubeMethod.MARKOV : TubeMethod.GAUSSIAN);
    tube =
        (random.nextBoolean()
                ? design.sensors(Sensors.of(Loop.diagonal(Vec.filled(m, 1e-6))))
                : design)
            .compute();
    settings =
        ControllerSettings.defaults(plant)
            .withHorizon(1 + random.nextInt(15))
            .withR(Mat.identity(m).times(0.1 / unit / unit).toArray())
            .withMove(Mat.identity(m).times(random.nextInt(2) / unit / unit).toArray());
  }

  private Controller start(String name) {
    Controller controller = ControllerProvider.named(name).prepare(tube, settings).get();
    x = new double[n];
    last = new double[m];
    history.clear();
    history.addAll(Collections.nCopies(6, last));
    controller.resetToState(x);
    controller.setApplied(last);
    return controller;
  }

  private double[] reading() {
    return tube.sensors().isPresent() ? c.times(x) : x.clone();
  }

  private double[] checked(double[] input) {
    for (int i = 0; i < m; i++) {
      assertTrue(
          input[i] >= -unit
              && input[i] <= 2 * unit
              && Math.abs(input[i] - last[i]) <= tube.limits().inputRate()[i],
          "input " + input[i] + " after " + last[i]);
    }
    return input;
  }

  private void advance(double[] input, double load, double noise) {
    last = input;
    history.add(input);
    x = a.times(x);
    Vec.addScaled(
        1, b.times(Vec.of(m, i -> history.get(history.size() - 1 - (int) delays[i])[i])), x);
    Vec.addScaled(load, push, x);
    Vec.addScaled(noise, gaussian(1, n).row(0), x);
  }

  /** Returns rows that jump now and then. */
  private double[][] forecast(int width, double centre, double size, boolean spoilt) {
    double[][] rows = new double[1 + random.nextInt(2) * random.nextInt(25)][];
    for (int k = 0; k < rows.length; k++) {
      rows[k] =
          k > 0 && random.nextInt(6) > 0
              ? rows[k - 1]
              : Vec.of(
                  width,
                  i ->
                      spoilt && random.nextInt(8) == 0
                          ? RUBBISH[random.nextInt(RUBBISH.length)]
                          : centre + size * random.nextDouble(-1, 1));
    }
    return rows;
  }

  @Tag("survey")
  @ParameterizedTest
  @MethodSource("seeds")
  void nothingLosesFeasibilityOrAPremiseWhileNothingPushesThePlan(int seed) {
    design(seed);
    Controller controller = start("stochastic-mpc");
    int[] lines = StateSpace.of(tube.plant(), tube.limits()).lineStart();
    double[] error = new double[tube.gain()[0].length];
    for (int k = 0; k < STEPS; k++) {
      if (k % 15 == 1) {
        controller.previewSetpoints(forecast(m, 0, 3, false));
      }
      double[] input = new double[m];
      assertEquals(Status.OPTIMAL, controller.step(reading(), input), "step " + k);
      assertTrue(controller.guaranteed());
      assertEquals(k + 1, controller.tubeAge());
      double[] v = controller.nominalInput();
      for (int i = 0; i < n; i++) {
        error[i] = controller.estimate()[i] - controller.nominalState()[i];
      }
      double[] feedback = Mat.of(tube.gain()).times(error);
      for (int i = 0; i < m; i++) {
        double shortfall = v[i] + feedback[i] - input[i];
        assertTrue(
            isAllowed(shortfall, feedback[i], tube.headroom()[i])
                || (tube.limits().inputRate()[i] < Loop.INF
                    && isAllowed(shortfall, feedback[i] - error[lines[i]], tube.rateHeadroom()[i])),
            "step " + k);
        // The error of each past input is the feedback that was applied then.
        for (int place = lines[i + 1] - 1; place >= lines[i]; place--) {
          error[place] = place > lines[i] ? error[place - 1] : input[i] - v[i];
        }
        assertTrue(
            k == 0
                || Math.abs(controller.nominalOutput()[i])
                    <= 1 - tube.faces().get(2 * i).margin(k));
      }

      advance(checked(input), 0, tube.plant().unmeasured().isPresent() ? 0 : 5e-4);
    }
  }

  private boolean isAllowed(double shortfall, double guard, double room) {
    double along = Math.copySign(1, guard) * shortfall;
    return along >= -1e-9 * unit && along <= Math.max(0, Math.abs(guard) - room) + 1e-9 * unit;
  }

  /**
   * With no noise the state is the nominal one, so a claim is false exactly if the margin is not
   * kept.
   */
  @Tag("survey")
  @ParameterizedTest
  @MethodSource("seeds")
  void noInputBreaksALimitAndNoClaimIsFalseWhateverHappens(int seed) {
    design(seed);
    for (String name : List.of("stochastic-mpc", "nominal-mpc", "lqr")) {
      Controller controller = start(name);
      double[][] loads = {{0}};
      double[][] highs = {Vec.filled(m, 1)};
      double load = 0;
      double[] high = highs[0].clone();
      int claims = 0;
      for (int k = 0, loadAge = 0, highAge = 0; k < 3 * STEPS; k++, loadAge++, highAge++) {
        double[] reading = reading();
        boolean spoilt = false;
        switch (k < 2 ? -1 : random.nextInt(60)) {
          case 0, 1, 2 -> controller.previewSetpoints(forecast(m, 0, 3, true));
          case 3, 4 -> {
            loads = forecast(1, 0, 1, true);
            loadAge = 0;
            controller.previewDisturbances(loads);
          }
          case 5, 6 -> {
            highs = forecast(m, 0.6, 0.7, true);
            highAge = 0;
            controller.setOutputLimits(new double[0][], highs);
          }
          case 7 -> {
            reading[0] = Double.NaN;
            spoilt = true;
          }
          case 8 -> controller.reset();
          case 9 -> {
            double[] manual = Vec.of(m, i -> unit * random.nextDouble(-1, 2));
            controller.calculate(reading);
            controller.setApplied(manual);
            advance(manual, sane(loads[Math.min(loadAge, loads.length - 1)][0], load), 0);
            load = sane(loads[Math.min(loadAge++, loads.length - 1)][0], load);
            take(highs[Math.min(highAge++, highs.length - 1)], high);
            reading = reading();
          }
          default -> {}
        }
        double told = loads[Math.min(loadAge, loads.length - 1)][0];
        load = sane(told, load);
        take(highs[Math.min(highAge, highs.length - 1)], high);
        advance(checked(controller.calculate(reading)), load, 0);
        if (controller.guaranteed()) {
          claims++;
          assertFalse(spoilt || told != load, "step " + k);
          for (int i = 0; i < m; i++) {
            double output = c.times(x)[i];
            double margin =
                tube.sensors().isPresent() || tube.plant().unmeasured().isPresent()
                    ? 0
                    : tube.faces().get(2 * i).margin((int) controller.tubeAge()) - 1e-7;
            assertTrue(
                output >= -1 + margin && output <= high[i] - margin,
                "step " + k + ": " + output + " under " + high[i]);
          }
        }
      }
      assertEquals(name.equals("stochastic-mpc"), claims > 0);
    }
  }

  /** Adds a price, a zone, a shared limit and values at random, and moves all that can move. */
  @Tag("survey")
  @ParameterizedTest
  @MethodSource("seeds")
  void noInputBreaksALimitOfAnyKindAndOnlyRetuningAllocates(int seed) {
    design(seed);
    Limits limits =
        tube.limits().withSharedInputs("supply", Vec.filled(m, 1), -Loop.INF, 1.5 * unit);
    boolean stepped = limits.inputRate()[0] == Loop.INF && random.nextBoolean();
    tube =
        like(
            stepped
                ? limits.withInputValues(
                    0, Vec.of(31, i -> i == 30 ? 2 * unit : unit * (i - 10) / 10.0))
                : limits);
    settings = random.nextBoolean() ? settings.withPrice(Vec.filled(m, 0.1 / unit)) : settings;
    boolean zoned = random.nextBoolean();
    settings = zoned ? settings.withZone(Vec.filled(m, -0.2), Vec.filled(m, 0.3)) : settings;
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    for (String name : List.of("stochastic-mpc", "lqr")) {
      Controller controller = start(name);
      double[][] highs = {Vec.filled(m, 2 * unit)};
      int claims = 0;
      int allocating = 0;
      double[] input = new double[m];
      for (int k = 0, age = 0; k < 3 * STEPS; k++, age++) {
        switch (random.nextInt(40)) {
          case 0 -> controller.previewSetpoints(forecast(m, 0, 3, false));
          case 1 -> controller.previewPrices(forecast(m, 0, 1 / unit, true));
          case 2 -> {
            highs = forecast(m, unit, unit, false);
            age = 0;
            controller.setInputLimits(new double[0][], highs);
          }
          case 3 ->
              controller.setZone(
                  Vec.filled(m, zoned ? random.nextDouble(-2, 0) : Loop.FREE),
                  Vec.filled(m, Loop.FREE));
          case 4 -> {
            Controller next =
                ControllerProvider.named(name)
                    .prepare(tube, settings.withHorizon(1 + random.nextInt(15)))
                    .get();
            next.takeOver(controller);
            controller = next;
          }
          default -> {}
        }
        double[] reading = reading();
        long before = threads.getCurrentThreadAllocatedBytes();
        controller.step(reading, input);
        allocating += threads.getCurrentThreadAllocatedBytes() > before ? 1 : 0;
        double[] high = highs[Math.min(age, highs.length - 1)];
        for (int i = 0; i < m; i++) {
          assertTrue(
              input[i] >= -unit
                  && input[i] <= high[i]
                  && (Math.abs(input[i] - last[i]) <= limits.inputRate()[i] || input[i] == high[i]),
              "step " + k);
        }
        assertTrue(
            Arrays.stream(input).sum() <= 1.5 * unit
                && (!stepped
                    || Arrays.binarySearch(tube.limits().inputValues()[0], input[0]) >= 0));
        advance(input.clone(), 0, 0);
        claims += controller.guaranteed() ? 1 : 0;
        assertTrue(!controller.guaranteed() || Vec.maxAbs(c.times(x)) <= 1, "step " + k);
      }
      assertEquals(name.equals("stochastic-mpc"), claims > 0);
      // Loading a class, or leaving compiled code, allocates once.
      assertTrue(allocating <= 5, allocating + " steps allocated");
    }
  }

  private Tube like(Limits limits) {
    TubeDesign design =
        TubeDesign.of(tube.plant(), tube.noise(), limits).steps(STEPS).method(tube.method());
    return tube.sensors().map(design::sensors).orElse(design).compute();
  }

  private static double sane(double told, double before) {
    return Math.abs(told) <= 1 ? told : before;
  }

  private static void take(double[] told, double[] known) {
    Arrays.setAll(known, i -> Double.isNaN(told[i]) ? known[i] : told[i]);
  }
}
