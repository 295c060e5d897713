package org.satmpc.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.satmpc.files.TextFiles;
import org.satmpc.linalg.Mat;
import org.satmpc.mpc.StochasticMpc;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.tube.Tube;

/** What sensors, dead time, rate limits and forecasts cost a step, all in one JVM. */
final class Features {
  private static final double SECONDS = 2;

  private Features() {}

  static void print() {
    for (String name : List.of("two-state", "masses-6")) {
      ProblemSpec problem = Workload.example(name);
      compare(
          name,
          problem,
          ProblemFile.parse(
              text(name)
                  + "sensors: {covariance: "
                  + 0.01 * Mat.of(problem.noise().covariance()).maxAbs()
                  + "}",
              Path.of(name)));
    }
    for (String name : List.of("tclab", "mixing-tank")) {
      ProblemSpec problem = Workload.example(name);
      compare(
          name,
          ProblemFile.parse(text(name).replaceAll("(?m)^sensors:.*\n", ""), Path.of(name)),
          problem);
      compare(
          name + ", with no loads if measured",
          ProblemFile.parse(
              text(name).replaceAll("(?m)^sensors:.*\n|^ *disturbances:\n.*\n", ""), Path.of(name)),
          problem);
    }
    double yardstick = median(Workload.example("masses-6"), "active");
    System.out.printf(Locale.ROOT, "masses-6, with limits active: %.2f us%n", yardstick);
    for (String name : List.of("cessna", "wood-berry", "delayed-flywheel", "house")) {
      double micros = median(Workload.example(name), "all");
      System.out.printf(
          Locale.ROOT, "%s: %.2f us, %.2f times that%n", name, micros, micros / yardstick);
    }
  }

  private static String text(String name) {
    return TextFiles.read(Path.of("examples", name + ".yaml"), 1);
  }

  private static void compare(String name, ProblemSpec measured, ProblemSpec sensed) {
    double without = median(measured, "all");
    double with = median(sensed, "all");
    System.out.printf(
        Locale.ROOT,
        "%s: %.2f us with the state measured, %.2f us with sensors, ratio %.2f%n",
        name,
        without,
        with,
        with / without);
  }

  private static double median(ProblemSpec problem, String kind) {
    Tube tube = problem.tube().compute();
    StochasticMpc mpc = StochasticMpc.builder(tube).settings(problem.settings()).build();
    double[] micros = Workload.of(problem, tube, mpc, 20).time(mpc, kind, SECONDS);
    return micros[micros.length / 2];
  }
}
