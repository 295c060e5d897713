package org.satmpc.problem;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.control.ControllerProvider;
import org.satmpc.control.ControllerSettings;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.FileNames;
import org.satmpc.files.Node;
import org.satmpc.files.Shape;
import org.satmpc.files.TextFiles;
import org.satmpc.files.Yaml;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Plant;
import org.satmpc.plant.StateSpace;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/** Reads a problem from YAML or JSON, and reports all its errors together. */
public final class ProblemFile {
  private static final int MAX_MEGABYTES = 16;

  private static final int CHECKED_SETPOINTS = 50;

  private final Errors errors = new Errors();
  private final Section root;
  private final PlantReader sizes;
  private final ModelReader model;

  private ProblemFile(Node.Keys tree, Path folder) {
    Surroundings surroundings = new Surroundings(folder);
    root = Section.root(tree, "", surroundings, errors);
    model = new ModelReader(root, surroundings);
    sizes = model.sizes;
  }

  /** Reads a file. */
  public static ProblemSpec read(Path path) {
    return parse(TextFiles.read(path, MAX_MEGABYTES), path);
  }

  /** Parses the text of a file. Paths in it are relative to that file. */
  public static ProblemSpec parse(String text, Path path) {
    String file = FileNames.show(path);
    Node tree = tree(text, file);
    if (!(tree instanceof Node.Keys keys)) {
      throw new InvalidProblemException(
          file
              + " holds no problem: it needs the keys plant, noise and limits. satmpc init writes"
              + " one to start from.");
    }
    Checks.require(
        keys.entries().stream().noneMatch(entry -> entry.key().equals("checksum")),
        file + " is a tube file. Give the problem file, and the tube with --tube.");
    ProblemFile reader =
        new ProblemFile(keys, Objects.requireNonNullElse(path.getParent(), Path.of("")));
    return reader.problem(FileNames.stem(path)).orElseThrow(() -> reader.errors.toException(file));
  }

  static Node tree(String text, String file) {
    try {
      return Yaml.parse(text);
    } catch (InvalidProblemException wrong) {
      throw new InvalidProblemException(file + ", " + wrong.getMessage());
    }
  }

  private Optional<ProblemSpec> problem(String fileName) {
    String name = root.read("name", Value::text).filter(text -> !text.isBlank()).orElse(fileName);
    Plant plant = model.plant;
    Section controller = root.section("controller", "controller");
    String type =
        controller
            .read("type", value -> ControllerProvider.named(value.text().strip()).name())
            .orElse("stochastic-mpc");
    Section tubeKeys = root.section("tube", "tube");
    ControllerSettings settings =
        settings(controller, ControllerSettings.defaults(plant))
            .withAdaptiveMargins(tubeKeys.read("adapt", Value::flag).orElse(false));
    TubeDesign bare =
        root.attempt("limits", () -> TubeDesign.of(plant, model.noise, model.limits))
            .orElseGet(() -> TubeDesign.of(plant, model.noise, model.unlimited));
    TubeDesign tube =
        tube(
            tubeKeys,
            model
                .sensors
                .map(bare::sensors)
                .orElse(bare)
                .lqrWeights(settings.q(), settings.r(), settings.move()));
    Simulation simulation =
        new SimulationReader(root.section("simulation", "simulation"), model)
            .read(settings.price());
    return errors.isEmpty()
        ? Optional.of(
            new ProblemSpec(
                name,
                sizes.dt,
                sizes.continuous,
                plant,
                sizes.isTransfer,
                model.noise,
                model.inputNoise,
                model.sensors,
                model.limits,
                tube.setpoints(setpoints(settings, simulation)),
                type,
                settings,
                simulation))
        : Optional.empty();
  }

  /**
   * Lists the set-points that a chosen headroom must not block: the first ones, and each entry's
   * extremes.
   */
  private static double[][] setpoints(ControllerSettings settings, Simulation simulation) {
    Set<double[]> kept = new LinkedHashSet<>();
    kept.add(settings.setpoint());
    Collection<double[]> scheduled = simulation.setpoints().values();
    scheduled.stream().limit(CHECKED_SETPOINTS).forEach(kept::add);
    for (int i = 0; i < settings.setpoint().length; i++) {
      int entry = i;
      Comparator<double[]> order = Comparator.comparingDouble(setpoint -> setpoint[entry]);
      List<double[]> given =
          scheduled.stream().filter(setpoint -> !Double.isNaN(setpoint[entry])).toList();
      given.stream().min(order).ifPresent(kept::add);
      given.stream().max(order).ifPresent(kept::add);
    }
    return kept.toArray(double[][]::new);
  }

  /** Applies a key whose size follows from the plant, unless that size is unknown. */
  private <T> T sized(Section section, String name, T subject, BiFunction<T, Value, T> change) {
    return model.isSized() ? section.apply(name, subject, change) : subject;
  }

  private ControllerSettings settings(Section section, ControllerSettings defaults) {
    ControllerSettings settings =
        section.apply(
            "horizon",
            defaults,
            (known, value) -> known.withHorizon(value.whole(1, Sizes.HORIZON)));
    settings =
        sized(section, "Q", settings, (known, value) -> known.withQ(value.square(sizes.outputs)));
    settings =
        sized(section, "R", settings, (known, value) -> known.withR(value.square(sizes.inputs)));
    settings =
        sized(
            section,
            "move",
            settings,
            (known, value) -> known.withMove(value.square(sizes.inputs)));
    settings =
        sized(
            section,
            "setpoint",
            settings,
            (known, value) -> known.withSetpoint(model.setpoint(value)));
    settings =
        sized(
            section,
            "inputSetpoint",
            settings,
            (known, value) ->
                known.withInputSetpoint(value.vector(sizes.inputs, "input", Double.NaN)));
    settings =
        sized(
            section,
            "price",
            settings,
            (known, value) -> known.withPrice(value.finite(sizes.inputs, "input")));
    Section zone = section.section("zone", "zone");
    settings =
        sized(
            section,
            "zone",
            settings,
            (known, value) ->
                known.withZone(
                    side(zone, "min", Double.NEGATIVE_INFINITY),
                    side(zone, "max", Double.POSITIVE_INFINITY)));
    settings =
        section.apply(
            "solver",
            settings,
            (known, value) -> known.withSolver(QpSolverProvider.named(value.text().strip())));
    settings =
        section.apply(
            "maxIterations",
            settings,
            (known, value) -> known.withIterationBudget(value.whole(0, Integer.MAX_VALUE)));
    return section.apply(
        "maxMicros",
        settings,
        (known, value) -> known.withTimeBudget(Duration.ofNanos((long) (1000 * value.number()))));
  }

  private double[] side(Section zone, String name, double none) {
    return zone.read(name, value -> value.vector(sizes.outputs, "output", none))
        .orElseGet(() -> Vec.filled(sizes.outputs, none));
  }

  private TubeDesign tube(Section section, TubeDesign bare) {
    TubeDesign tube =
        section.apply(
            "method",
            bare,
            (known, value) -> known.method(value.choice(List.of(TubeMethod.values()))));
    tube =
        sized(
            section,
            "gain",
            tube,
            (known, value) ->
                value.is("lqr")
                    ? known.lqrGain()
                    : known.gain(value.matrix(Shape.of(sizes.inputs, sizes.states))));
    tube =
        sized(
            section,
            "shape",
            tube,
            (known, value) ->
                value.is("min-lambda")
                    ? known.minLambdaShape()
                    : known.shape(
                        value.square(
                            StateSpace.of(model.plant, model.limits).size()
                                + model.plant.unmeasured().map(Disturbances::size).orElse(0))));
    tube =
        sized(
            section,
            "headroom",
            tube,
            (known, value) -> known.headroom(value.amounts(sizes.inputs, Double.NaN)));
    tube =
        sized(
            section,
            "rateHeadroom",
            tube,
            (known, value) -> {
              Checks.require(
                  Vec.anyFinite(model.limits.inputRate()),
                  value.key() + " needs limits.input.rate.");
              return known.rateHeadroom(value.amounts(sizes.inputs, 0));
            });
    tube =
        section.apply(
            "steps",
            tube,
            (known, value) ->
                value.number() == Double.POSITIVE_INFINITY
                    ? known
                    : known.steps(value.whole(1, Sizes.TUBE_STEPS)));
    return section.apply("confidence", tube, (known, value) -> known.confidence(value.number()));
  }
}
