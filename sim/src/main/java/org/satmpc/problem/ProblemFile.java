package org.satmpc.problem;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;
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
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.qp.QpSolverProvider;
import org.satmpc.tube.TubeDesign;
import org.satmpc.tube.TubeMethod;

/** Reads a problem from YAML or JSON, and reports all its errors together. */
public final class ProblemFile {
  private static final int MAX_MEGABYTES = 16;
  private static final int MAX_SETPOINTS = 100_000;

  private static final int CHECKED_SETPOINTS = 50;

  private final Errors errors = new Errors();
  private final Section root;
  private final PlantReader sizes;
  private final Section plantKeys;
  private final Section noiseKeys;
  private final LimitsReader limitsReader;

  private ProblemFile(Node.Keys tree, Path folder) {
    Surroundings surroundings = new Surroundings(folder);
    root = Section.root(tree, surroundings, errors);
    root.require("plant", "the model, with A and B");
    root.require("noise", "the disturbance, with its covariance");
    root.require("limits", "the limits on inputs and states");
    plantKeys = root.section("plant", "plant");
    Stream.of("states", "inputs")
        .forEach(key -> plantKeys.read(key, Value::names).ifPresent(surroundings.names::add));
    noiseKeys = root.section("noise", "noise");
    limitsReader = new LimitsReader(root.section("limits", "limits"));
    sizes = new PlantReader(plantKeys, limitsReader.inputHint());
  }

  /** Reads a file. */
  public static Problem read(Path path) {
    return parse(TextFiles.read(path, MAX_MEGABYTES), path);
  }

  /** Parses the text of a file. Paths in it are relative to that file. */
  public static Problem parse(String text, Path path) {
    String file = FileNames.show(path);
    Node tree;
    try {
      tree = Yaml.parse(text);
    } catch (InvalidProblemException wrong) {
      throw new InvalidProblemException(file + ", " + wrong.getMessage());
    }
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
    return reader
        .problem(file.replaceFirst("(?s).*[/\\\\]", "").replaceFirst("(?<=.)\\.[^.]*$", ""))
        .orElseThrow(() -> reader.errors.toException(file));
  }

  private Optional<Problem> problem(String fileName) {
    String name = root.read("name", Value::text).filter(text -> !text.isBlank()).orElse(fileName);
    int n = sizes.states;
    int m = sizes.inputs;
    Optional<Noise> givenNoise = NoiseReader.read(noiseKeys, n, Optional.empty());
    Limits givenLimits = limitsReader.read(n, m);
    // Where the model has errors, a stand-in of its size lets the other keys be checked too.
    Plant plant =
        sizes.plant.orElseGet(
            () ->
                Plant.discrete(
                    new double[Math.max(1, n)][Math.max(1, n)],
                    new double[Math.max(1, n)][Math.max(1, m)]));
    Noise noise =
        givenNoise
            .filter(given -> n > 0)
            .orElseGet(() -> Noise.withCovariance(new double[plant.states()][plant.states()]));
    Limits unlimited =
        Limits.of(Vec.filled(plant.inputs(), -1e300), Vec.filled(plant.inputs(), 1e300), 0.5);
    Limits limits = n > 0 && m > 0 ? givenLimits : unlimited;
    Section controller = root.section("controller", "controller");
    String type =
        controller
            .read("type", value -> ControllerProvider.named(value.text().strip()).name())
            .orElse("stochastic-mpc");
    ControllerSettings settings = settings(controller, ControllerSettings.defaults(plant));
    TubeDesign bare =
        root.attempt("limits", () -> TubeDesign.of(plant, noise, limits))
            .orElseGet(() -> TubeDesign.of(plant, noise, unlimited));
    TubeDesign tube =
        tube(
            root.section("tube", "tube"),
            bare.lqrWeights(settings.q(), settings.r(), settings.move()));
    Problem.Simulation simulation =
        simulation(root.section("simulation", "simulation"), plant, noise);
    return errors.isEmpty()
        ? Optional.of(
            new Problem(
                name,
                sizes.dt,
                plant,
                limits,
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
  private static double[][] setpoints(ControllerSettings settings, Problem.Simulation simulation) {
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
    return sizes.states > 0 && sizes.inputs > 0 ? section.apply(name, subject, change) : subject;
  }

  private ControllerSettings settings(Section section, ControllerSettings defaults) {
    ControllerSettings settings =
        section.apply(
            "horizon",
            defaults,
            (known, value) -> known.withHorizon(value.whole(1, Sizes.HORIZON)));
    settings =
        sized(section, "Q", settings, (known, value) -> known.withQ(value.square(sizes.states)));
    settings =
        sized(section, "R", settings, (known, value) -> known.withR(value.square(sizes.inputs)));
    settings =
        sized(
            section,
            "move",
            settings,
            (known, value) -> known.withMove(value.square(sizes.inputs)));
    settings =
        sized(section, "setpoint", settings, (known, value) -> known.withSetpoint(setpoint(value)));
    settings =
        sized(
            section,
            "inputSetpoint",
            settings,
            (known, value) ->
                known.withInputSetpoint(value.vector(sizes.inputs, "input", Double.NaN)));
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

  private double[] setpoint(Value value) {
    double[] setpoint = value.vector(sizes.states, "state", Double.NaN);
    Checks.require(
        Arrays.stream(setpoint).noneMatch(Double::isInfinite),
        value.key() + " must be finite, with null for a free entry.");
    return setpoint;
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
                    : known.shape(value.square(sizes.states)));
    tube = sized(section, "headroom", tube, (known, value) -> known.headroom(headroom(value)));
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

  private double[] headroom(Value value) {
    Checks.require(
        !value.hasPercentSign(),
        value.key()
            + " is in the input's own units, so a percentage is ambiguous. Give the amount.");
    return value.vector(sizes.inputs, "input", Double.NaN);
  }

  private Problem.Simulation simulation(Section section, Plant plant, Noise noise) {
    Section worldPlant = section.section("plant", "plant");
    Section worldNoise = section.section("noise", "noise");
    Plant actualPlant = plant;
    if (section.has("plant") && sizes.plant.isPresent()) {
      Section merged = worldPlant.over(plantKeys, Set.of("states", "inputs"));
      actualPlant =
          new PlantReader(merged, sizes.inputs)
              .plant
              .flatMap(other -> merged.attempt("B", () -> sameSize(other, plant)))
              .orElse(plant);
    }
    // A law or a covariance of the world's own replaces the model's recorded residuals.
    boolean ownLaw = worldNoise.has("distribution") || worldNoise.has("covariance");
    Set<String> dropped =
        worldNoise.has("samples")
            ? Set.of("distribution")
            : ownLaw ? Set.of("samples", "block") : Set.of();
    Noise actualNoise =
        section.has("noise")
            ? NoiseReader.read(
                    worldNoise.over(noiseKeys, dropped),
                    sizes.states,
                    Optional.of(noise).filter(known -> noiseKeys.has("samples")))
                .orElse(noise)
            : noise;
    return new Problem.Simulation(
        actualPlant,
        actualNoise,
        section.has("plant") || section.has("noise"),
        section.read(
            "initial",
            value -> Checks.finite(value.key(), value.vector(sizes.states, "state", Double.NaN))),
        schedule(section),
        section.read("runs", value -> value.whole(1, Integer.MAX_VALUE)).orElse(1000),
        section.read("steps", value -> value.whole(1, Sizes.SIMULATION_STEPS)).orElse(100),
        section.read("seed", Value::whole).orElse(1L));
  }

  private static Plant sameSize(Plant world, Plant model) {
    Checks.size("simulation.plant.B", Mat.of(world.b()), model.states(), model.inputs());
    return world;
  }

  private Map<Integer, double[]> schedule(Section section) {
    Map<Integer, double[]> schedule = new TreeMap<>();
    for (Section entry : section.sections("setpoints", MAX_SETPOINTS)) {
      entry.require("step", "the step, counted from 0, at which the set-point takes over");
      entry.require("setpoint", "one entry for each state, null where free");
      double[] setpoint = entry.read("setpoint", this::setpoint).orElse(new double[0]);
      entry.read(
          "step",
          value -> {
            int step = value.whole(0, Integer.MAX_VALUE);
            Checks.require(
                schedule.put(step, setpoint) == null,
                value.key() + " is " + step + ", which an earlier entry has too.");
            return step;
          });
    }
    return schedule;
  }
}
