package org.satmpc.problem;

import java.util.List;
import java.util.Optional;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Shape;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.text.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads {@code noise}. */
final class NoiseReader {
  private static final Logger LOG = LoggerFactory.getLogger(NoiseReader.class);
  private static final List<Noise.Law> LAWS =
      List.of(
          Noise.Law.GAUSSIAN,
          Noise.Law.STUDENT_T,
          Noise.Law.LAPLACE,
          Noise.Law.UNIFORM,
          Noise.Law.IMPULSE);

  private enum Place {
    STATES,
    INPUTS
  }

  private NoiseReader() {}

  /** Tells whether the noise is declared in the inputs' units. */
  static boolean isAtInputs(Section section) {
    return section.read("at", value -> value.choice(List.of(Place.values()))).orElse(Place.STATES)
        == Place.INPUTS;
  }

  /** Reads sensors, which are on all of a plant's outputs unless they name some. */
  static Optional<Sensors> sensors(Section section, Plant plant) {
    section.require("covariance", "the covariance of the sensors' noise, which may be 0");
    List<String> names = section.read("outputs", Value::names).orElse(plant.outputNames());
    return read(section, names, Optional.empty())
        .flatMap(
            noise ->
                section.attempt(
                    "outputs",
                    () -> {
                      Sensors sensors = Sensors.of(noise).on(names);
                      var unused = sensors.outputs(plant);
                      return sensors;
                    }));
  }

  /**
   * Reads a noise on some signals, of which there are none if the plant has errors. An estimated
   * one lends its covariance where the section has none.
   */
  static Optional<Noise> read(Section section, List<String> names, Optional<Noise> estimated) {
    int states = names.size();
    if (!section.has("samples") && estimated.isEmpty() && !section.key("").endsWith("sensors.")) {
      section.require(
          "covariance", "the covariance of the noise in one step, or else noise.samples");
    }
    if (!section.has("samples")) {
      section.read(
          "block",
          value -> {
            throw new InvalidProblemException(
                value.key() + " applies to noise.samples, which is not given.");
          });
    }
    Optional<Noise> declared =
        section
            .read("covariance", value -> Noise.withCovariance(sized(value.square(states), states)))
            .or(() -> estimated.map(noise -> Noise.withCovariance(noise.covariance())));
    Noise.Law law =
        section
            .read(
                "distribution",
                value -> value.is("normal") ? Noise.Law.GAUSSIAN : value.choice(LAWS))
            .orElse(Noise.Law.GAUSSIAN);
    if (section.has("samples")) {
      if (section.has("distribution")) {
        LOG.warn(
            "{} is not used, because the noise is drawn from {}.",
            section.key("distribution"),
            section.key("samples"));
      }
      return recorded(section, declared, names);
    }
    // A stand-in lets the law's own errors show when the covariance has one too.
    Noise base = declared.orElseGet(() -> Noise.withCovariance(new double[][] {{1}}));
    return shaped(section, base, law).filter(noise -> declared.isPresent());
  }

  private static double[][] sized(double[][] covariance, int states) {
    return states == 0
        ? covariance
        : Checks.weight("noise.covariance", covariance, states).toArray();
  }

  private static Optional<Noise> shaped(Section section, Noise base, Noise.Law law) {
    if (!section.has("distribution") && (section.has("dof") || section.has("rate"))) {
      section.require("distribution", "dof belongs to student-t, and rate to impulse");
    }
    return switch (law) {
      case STUDENT_T -> {
        section.require("dof", "student-t needs its degrees of freedom, above 2");
        yield section.read("dof", value -> base.studentT(value.number()));
      }
      case IMPULSE -> {
        section.require("rate", "impulse needs the chance of a kick in one step");
        yield section.read("rate", value -> base.impulse(value.number()));
      }
      case LAPLACE -> Optional.of(base.laplace());
      case UNIFORM -> Optional.of(base.uniform());
      default -> Optional.of(base);
    };
  }

  private static Optional<Noise> recorded(
      Section section, Optional<Noise> declared, List<String> names) {
    int states = names.size();
    int block = section.read("block", value -> value.whole(1, Sizes.TABLE_VALUES)).orElse(1);
    return section.read(
        "samples",
        value -> {
          // Without the plant, no column can be told by its name.
          double[][] samples =
              states == 0 && value.namedTable().isPresent()
                  ? new double[][] {{1}, {-1}}
                  : states == 0 ? value.matrix(Shape.of(0, 0)) : value.samples(names);
          int columns = samples.length == 0 ? states : samples[0].length;
          Checks.require(
              states == 0 || columns == states,
              value.key()
                  + " has "
                  + Text.count(columns, "column")
                  + ", but the plant has "
                  + Text.count(states, "state")
                  + ". Give one residual in each row, with no time column.");
          return declared
              .map(noise -> noise.recorded(samples, block))
              .orElseGet(() -> Noise.fromSamples(samples, block));
        });
  }
}
