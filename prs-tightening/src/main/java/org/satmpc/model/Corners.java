package org.satmpc.model;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Eigenmode;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Svd;
import org.satmpc.linalg.Vec;
import org.satmpc.text.Text;

/** The corners of a box of errors in a plant's gains, lags and dead time. */
final class Corners {
  private static final double NEGLIGIBLE = 1e-11;

  private Corners() {}

  /** Lists them by name. An error of 0 adds no corners. */
  static Map<String, Plant> of(Plant plant, double gain, double timeConstant, double delay) {
    Map<String, Plant> corners = Map.of("", plant);
    for (int i = 0; i < plant.inputs(); i++) {
      int input = i;
      corners =
          split(
              corners,
              gain,
              share -> "gain of " + plant.inputNames().get(input) + " " + signed(100 * share) + "%",
              (model, share) -> withGain(model, input, 1 + share));
    }
    corners =
        split(
            corners,
            timeConstant,
            share -> "lags " + signed(100 * share) + "%",
            (model, share) -> withLags(model, 1 + share));
    corners = split(corners, delay, steps -> "delay " + signed(steps) + " steps", Corners::delayed);
    return corners.containsKey("") ? Map.of() : corners;
  }

  private static String signed(double value) {
    return (value > 0 ? "+" : "") + Text.number(value, 3);
  }

  private static Map<String, Plant> split(
      Map<String, Plant> known,
      double error,
      DoubleFunction<String> name,
      BiFunction<Plant, Double, Plant> change) {
    if (error == 0) {
      return known;
    }
    Checks.require(
        2 * known.size() <= Sizes.MODELS,
        "plant.uncertainty has more than "
            + Sizes.MODELS
            + " corners. List fewer as plant.alternatives.");
    Map<String, Plant> both = new LinkedHashMap<>();
    known.forEach(
        (before, model) -> {
          for (double side : new double[] {-error, error}) {
            both.put(
                before + (before.isEmpty() ? "" : ", ") + name.apply(side),
                change.apply(model, side));
          }
        });
    return both;
  }

  /** Scales what an input does, counted from the operating point. */
  private static Plant withGain(Plant plant, int input, double factor) {
    double extra = (factor - 1) * plant.operatingInput()[input];
    double[] offset = plant.offset();
    double[] outputOffset = plant.outputOffset();
    Vec.addScaled(-extra, Mat.of(plant.b()).t().row(input), offset);
    Vec.addScaled(-extra, Mat.of(plant.d()).t().row(input), outputOffset);
    return plant
        .withTaps(
            plant.taps().stream()
                .map(tap -> tap.signal() == input ? scaled(tap, tap.lag(), factor) : tap)
                .toList())
        .withOffsets(offset, outputOffset);
  }

  /**
   * Slows every mode by a factor, under the bilinear map, which needs no logarithm of A. With M =
   * 2k((1 − k)A + (1 + k)I)⁻¹ for k = 1/factor, I − A and all that drives the state are multiplied
   * by M, which keeps every steady state. An integrator is sped up again, so its rate stays.
   */
  private static Plant withLags(Plant plant, double factor) {
    Mat a = Mat.of(plant.a());
    double k = 1 / factor;
    Mat speed =
        integrating(a, Mat.of(plant.c()))
            .times(factor - 1)
            .plusIdentity(1)
            .times(a.times(1 - k).plusIdentity(1 + k).inverse().times(2 * k));
    return plant
        .withDynamics(speed.times(a.plusIdentity(-1)).plusIdentity(1))
        .withTaps(
            plant.taps().stream()
                .map(
                    tap -> new Tap(tap.signal(), tap.lag(), speed.times(tap.state()), tap.output()))
                .toList())
        .withOffsets(speed.times(plant.offset()), plant.outputOffset());
  }

  /**
   * Returns the projection on the states that integrate, as the outputs tell them from the rest.
   */
  private static Mat integrating(Mat a, Mat c) {
    int n = a.rows();
    if (!Eigenmode.hasIntegrator(a)) {
      return Mat.zeros(n, n);
    }
    Mat rates = a.plusIdentity(-1);
    Mat levels = Mat.zeros(n, 0);
    Mat seen = c;
    // Each pass adds the states that drive only those found so far, as a speed drives a position.
    for (Mat rows = c; ; seen = seen.above(rows)) {
      Svd rest = Svd.of(rates.minus(levels.outer().times(rates)));
      int rank = rest.rank(NEGLIGIBLE * rates.maxAbs());
      if (n - rank <= levels.cols()) {
        break;
      }
      levels = rest.nullSpace(rank);
      rows = rows.times(rates);
    }
    if (levels.cols() == 0) {
      return Mat.zeros(n, n);
    }
    Svd shown = Svd.of(seen.times(levels));
    return levels
        .times(shown.pseudoInverse(shown.rank(NEGLIGIBLE * shown.values()[0])))
        .times(seen);
  }

  /** Moves the inputs' taps by some steps, but not before 0. A fraction is shared by two lags. */
  private static Plant delayed(Plant plant, double steps) {
    int whole = (int) Math.floor(steps + 1e-11);
    double fraction = steps - whole < 1e-11 ? 0 : steps - whole;
    return plant.withTaps(
        plant.taps().stream()
            .flatMap(
                tap ->
                    tap.signal() >= plant.inputs()
                        ? Stream.of(tap)
                        : Stream.of(
                            scaled(tap, Math.max(0, tap.lag() + whole), 1 - fraction),
                            scaled(tap, Math.max(0, tap.lag() + whole + 1), fraction)))
            .toList());
  }

  private static Tap scaled(Tap tap, int lag, double factor) {
    return new Tap(
        tap.signal(),
        lag,
        Arrays.stream(tap.state()).map(x -> factor * x).toArray(),
        Arrays.stream(tap.output()).map(x -> factor * x).toArray());
  }
}
