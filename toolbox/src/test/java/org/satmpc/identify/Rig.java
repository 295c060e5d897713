package org.satmpc.identify;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.log.Log;

/**
 * A test plant around the inputs 50 and outputs of 20 times its gain, with noise and drifting
 * loads.
 */
final class Rig {
  static final double INPUT = 50;

  private final TestPlant plant;
  private final RandomGenerator random;
  private final double noise;
  private final double drift;
  private final double[] loads;
  double[] outputs;

  /** The noise and the drift are deviations, in the inputs' units. */
  Rig(TestPlant plant, long seed, double noise, double drift) {
    this.plant = plant.atRest();
    this.noise = noise;
    this.drift = drift;
    random = new SplittableRandom(seed);
    loads = new double[plant.inputs()];
    outputs = Vec.of(plant.outputs(), i -> 20 * plant.size(i));
  }

  double[] read() {
    return Vec.of(outputs.length, i -> outputs[i] + noise * plant.size(i) * random.nextGaussian());
  }

  void apply(double... input) {
    Arrays.setAll(loads, j -> loads[j] + drift * random.nextGaussian());
    double[] moved = plant.step(Vec.of(input.length, j -> input[j] - INPUT + loads[j]));
    outputs = Vec.of(moved.length, i -> 20 * plant.size(i) + moved[i]);
  }

  /** Logs the plant under a law, which takes the step and the reading. */
  Log log(int rows, BiFunction<Integer, double[], double[]> law) {
    double[][] readings = new double[rows][];
    double[][] inputs = new double[rows][];
    for (int k = 0; k < rows; k++) {
      readings[k] = read();
      inputs[k] = law.apply(k, readings[k]).clone();
      apply(inputs[k]);
    }
    return new Log(readings, inputs, 1, List.of());
  }

  /**
   * Logs steps of up to ±10, each held for 20 to 100 rows. The log begins in the middle of things.
   */
  Log steps(int rows) {
    double[] input = new double[loads.length];
    int[] until = new int[input.length];
    BiFunction<Integer, double[], double[]> law =
        (step, reading) -> {
          for (int j = 0; j < input.length; j++) {
            if (until[j]-- == 0) {
              input[j] = INPUT + random.nextDouble(-10, 10);
              until[j] = random.nextInt(20, 100);
            }
          }
          return input;
        };
    log(50, law);
    return log(rows, law);
  }

  static Task task(int inputs, int outputs) {
    return new Task(
        "test",
        names("u", inputs),
        names("y", outputs),
        List.of(),
        OptionalInt.empty(),
        false,
        0.7);
  }

  private static List<String> names(String letter, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> letter + i).toList();
  }
}
