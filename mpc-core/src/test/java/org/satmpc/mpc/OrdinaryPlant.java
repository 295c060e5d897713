package org.satmpc.mpc;

import java.util.random.RandomGenerator;
import org.satmpc.control.Controller;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Limits;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.random.Seeds;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeDesign;

/**
 * A random plant of the process industries, with a set-point step, as a user would type it:
 * sensors, a load at each input, and no word on the tube or the horizon. The outputs start at 0.
 *
 * @param steadyInput the input that holds the set-point
 * @param limit each output's upper limit, which may be the set-point or infinite
 */
record OrdinaryPlant(
    Kind kind,
    Mat a,
    Mat b,
    Mat c,
    int delay,
    double min,
    double max,
    double rate,
    double[] steadyInput,
    double[] setpoint,
    double[] limit,
    double inputWeight,
    double moveWeight) {
  static final int STEPS = 400;

  enum Kind {
    ONE_LAG,
    TWO_LAGS,
    DEAD_TIME,
    INTEGRATOR,
    INVERSE_RESPONSE,
    TWO_BY_TWO
  }

  static OrdinaryPlant of(int seed) {
    RandomGenerator random = Seeds.stream(21, seed);
    Kind kind = Kind.values()[seed % 6];
    double range = Math.pow(10, random.nextInt(3));
    double gain = Math.pow(10, random.nextDouble(-1, 1));
    double lag = 4 * Math.pow(15, random.nextDouble());
    double p = Math.exp(-1 / lag);
    double q = Math.exp(-1 / (lag * random.nextDouble(0.15, 0.7)));
    double zero = random.nextDouble(0.2, 1);
    double[][] a =
        switch (kind) {
          case ONE_LAG -> new double[][] {{p}};
          case INTEGRATOR -> new double[][] {{q, 0}, {1 / lag, 1}};
          case TWO_BY_TWO -> new double[][] {{q, 0}, {0, p}};
          default -> new double[][] {{q, 0}, {1 - p, p}};
        };
    double[][] b =
        switch (kind) {
          case ONE_LAG -> new double[][] {{1 - p}};
          case TWO_BY_TWO ->
              new double[][] {
                {1 - q, 0.5 * zero * (1 - q)}, {random.nextDouble(-0.3, 0.6) * (1 - p), 1 - p}
              };
          default -> new double[][] {{1 - q}, {0}};
        };
    double[][] c =
        switch (kind) {
          case ONE_LAG -> new double[][] {{1}};
          case TWO_BY_TWO -> new double[][] {{1, 0}, {0, 1}};
          case INVERSE_RESPONSE -> new double[][] {{-zero, 1 + zero}};
          default -> new double[][] {{0, 1}};
        };
    int m = c.length;
    // A heater starts from off, and a valve that fills a tank from halfway.
    double min = kind == Kind.INTEGRATOR ? -range / 2 : random.nextBoolean() ? 0 : -0.2 * range;
    double[] input =
        Vec.of(m, i -> kind == Kind.INTEGRATOR ? 0 : min + range * random.nextDouble(0.3, 0.95));
    Mat outputs = Mat.of(c).times(gain);
    double[] setpoint =
        kind == Kind.INTEGRATOR
            ? new double[] {gain * range * random.nextDouble(0.1, 1)}
            : outputs.times(Mat.of(a).times(-1).plusIdentity(1).solve(Mat.of(b))).times(input);
    double beyond = new double[] {0, random.nextDouble(0.05, 0.5), Loop.INF}[seed / 6 % 3];
    return new OrdinaryPlant(
        kind,
        Mat.of(a),
        Mat.of(b),
        outputs,
        kind == Kind.DEAD_TIME ? 1 + random.nextInt(12) : 0,
        min,
        min + range,
        seed / 18 % 2 == 0 ? range / (4 * Math.pow(15, random.nextDouble())) : Loop.INF,
        input,
        setpoint,
        Vec.of(m, i -> setpoint[i] + beyond * gain * range),
        gain * gain * Math.pow(10, random.nextDouble(-3, 0)),
        random.nextBoolean() ? 0 : gain * gain * Math.pow(10, random.nextDouble(-2, 1)));
  }

  int inputs() {
    return b.cols();
  }

  double range() {
    return max - min;
  }

  /** Returns about how far the whole range moves an output. */
  double span() {
    return c.maxAbs() * range();
  }

  double sensorDeviation() {
    return 1e-3 * span();
  }

  double driftDeviation() {
    return 2e-4 * range();
  }

  Tube tube() {
    int m = inputs();
    Plant plant =
        Plant.discrete(a.toArray(), b.toArray())
            .withOutputs(c.toArray())
            .withDelays(Vec.filled(m, delay))
            .withUnmeasured(
                Disturbances.atInputs(
                    Mat.identity(m).times(Math.pow(driftDeviation(), 2)).toArray()));
    Limits limits =
        Limits.of(Vec.filled(m, min), Vec.filled(m, max), 0.05)
            .withInputRate(Vec.filled(m, rate))
            .withOutputBox(Vec.filled(m, -Loop.INF), limit);
    return TubeDesign.of(plant, Loop.diagonal(new double[a.rows()]), limits)
        .sensors(Sensors.of(Loop.diagonal(Vec.filled(m, Math.pow(sensorDeviation(), 2)))))
        .lqrWeights(weight(1), weight(inputWeight), weight(moveWeight))
        .setpoints(setpoint)
        .compute();
  }

  private double[][] weight(double size) {
    return Mat.identity(inputs()).times(size).toArray();
  }

  /** Returns a controller that knows the plant to be at rest. */
  Controller controller(String name, Tube tube) {
    ControllerSettings settings =
        ControllerSettings.defaults(tube.plant())
            .withR(weight(inputWeight))
            .withMove(weight(moveWeight))
            .withSetpoint(setpoint);
    Controller controller = ControllerProvider.named(name).prepare(tube, settings).get();
    controller.resetToState(new double[a.rows()]);
    controller.setApplied(new double[inputs()]);
    return controller;
  }

  /** Returns the length of the state followed by the past inputs, newest first. */
  int size() {
    return a.rows() + inputs() * Math.max(1, delay);
  }

  /** Returns the map from that state and the input to the next state. */
  Mat dynamics() {
    int n = a.rows();
    int m = inputs();
    Mat step = Mat.zeros(size(), size() + m);
    step.setBlock(0, 0, a);
    step.setBlock(0, delay == 0 ? size() : size() - m, b);
    step.setBlock(n, size(), Mat.identity(m));
    step.setBlock(n + m, n, Mat.identity(size() - n - m));
    return step;
  }

  /** Returns the run as one QP, with a tube's margins and the inputs' whole range and rate. */
  WholeRunQp wholeRun(Tube tube) {
    int m = inputs();
    Mat all = Mat.identity(size() + m);
    Mat input = all.block(size(), 0, m, all.cols());
    Mat move = input.minus(all.block(a.rows(), 0, m, all.cols()));
    Mat output = c.times(dynamics().block(0, 0, a.rows(), all.cols()));
    double root = Math.sqrt(inputWeight);
    double most = Math.min(rate, range());
    double[][] bounds = new double[STEPS][];
    for (int k = 0; k < STEPS; k++) {
      int age = k + 1;
      double[] tightened =
          Vec.of(
              m,
              i ->
                  tube.faces().isEmpty()
                      ? 100
                      : (limit[i] - tube.faces().get(i).margin(age) - tube.faces().get(i).cushion())
                          / span());
      bounds[k] =
          Vec.join(
              tightened, Vec.of(4 * m, i -> new double[] {max, -min, most, most}[i / m] / range()));
    }
    return new WholeRunQp(
        dynamics(),
        output.above(input.times(root)).above(move.times(Math.sqrt(moveWeight))).times(1 / span()),
        Vec.of(
            3 * m, i -> (i < m ? setpoint[i] : i < 2 * m ? root * steadyInput[i - m] : 0) / span()),
        output
            .times(1 / span())
            .above(
                input.above(input.times(-1)).above(move).above(move.times(-1)).times(1 / range())),
        bounds);
  }

  @Override
  public String toString() {
    return kind
        + (rate < Loop.INF ? ", rate limit" : "")
        + (limit[0] == setpoint[0] ? ", on a limit" : "");
  }
}
