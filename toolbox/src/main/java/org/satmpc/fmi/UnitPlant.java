package org.satmpc.fmi;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Numbers;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Noise;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.plantsim.Loads;
import org.satmpc.plantsim.Readings;
import org.satmpc.plantsim.SimulatedPlant;
import org.satmpc.text.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A co-simulation unit as the plant, with an instance for each run. Noise is added at its inputs
 * and outputs.
 */
public final class UnitPlant implements SimulatedPlant {
  private static final String KEY = "simulation.fmu.";
  private static final Logger LOG = LoggerFactory.getLogger(UnitPlant.class);

  /** A value that is read back may differ by this share, which covers a Float32. */
  private static final double READ_BACK = 1e-6;

  /** A solver's step below this share of a sample need not divide it. */
  private static final double FINE_STEP = 1e-3;

  private final UnitBinding binding;
  private final Plant model;
  private final Unit unit;
  private final List<Variable> inputs;
  private final List<Variable> outputs;
  private final List<Variable> disturbances;
  private final List<Variable> states;
  private final Map<Variable, Double> parameters = new LinkedHashMap<>();
  private final NoiseSource noise;
  private final NoiseSource drift;
  private final Readings readings;
  private final double[][] outputLoads;

  private UnitPlant(UnitBinding binding, Plant model, Optional<Sensors> sensors, Unit unit) {
    this.binding = binding;
    this.model = model;
    this.unit = unit;
    inputs = find("inputs", binding.inputs(), "input");
    outputs = find("outputs", binding.outputs(), "output");
    disturbances = find("disturbances", binding.disturbances(), "input");
    states =
        binding.needsStates()
                || binding.states().stream()
                    .allMatch(name -> unit.description().find(name).isPresent())
            ? find("states", binding.states(), "output")
            : List.of();
    binding
        .parameters()
        .forEach(
            (name, value) ->
                parameters.put(unit.variable(KEY + "parameters", name, "parameter"), value));
    requireWholeSteps();
    if (binding.setsStart() && states.isEmpty()) {
      LOG.warn(
          "The unit {} starts at its own values, and simulation.initial only tells the filter."
              + " To set them, name the states in simulation.fmu.states.",
          unit.file);
    }
    noise = binding.inputNoise().map(Noise::source).orElse(random -> w -> Arrays.fill(w, 0));
    drift = Loads.driftOf(model);
    readings = new Readings(model, sensors);
    outputLoads =
        model
            .unmeasured()
            .filter(loads -> !binding.loadsAtInputs())
            .map(Disturbances::c)
            .orElse(new double[0][]);
  }

  public static UnitPlant open(UnitBinding binding, Plant model, Optional<Sensors> sensors) {
    Unit unit = Unit.open(binding.file(), Unit.CO_SIMULATION, binding.parameters());
    try {
      return new UnitPlant(binding, model, sensors, unit);
    } catch (RuntimeException wrong) {
      unit.close();
      throw wrong;
    }
  }

  /** Between two of its own steps, a unit would answer for another time than the sample's. */
  private void requireWholeSteps() {
    double internal = unit.description().internalStep();
    if (internal > FINE_STEP * binding.dt()) {
      double nearest = internal * Math.max(1, Math.rint(binding.dt() / internal));
      Checks.require(
          Math.abs(nearest - binding.dt()) <= 1e-6 * internal,
          "The unit "
              + unit.file
              + " has a fixedInternalStepSize of "
              + Text.number(internal, 12)
              + ", so plant.dt must be a multiple of that, such as "
              + Text.number(nearest, 12)
              + ".");
    }
  }

  private List<Variable> find(String key, List<String> names, String causality) {
    return names.stream().map(name -> unit.variable(KEY + key, name, causality)).toList();
  }

  @Override
  public int mostRuns() {
    return unit.isSingle() ? 1 : Integer.MAX_VALUE;
  }

  @Override
  public void close() {
    unit.close();
  }

  @Override
  public Run start(double[] state, double[] input, double[] measured, RandomGenerator random) {
    return new UnitRun(state, input, measured, random);
  }

  private final class UnitRun implements Run {
    private final Instance instance = new Instance(unit);
    private final NoiseSource.Realisation shakes;
    private final Loads loads;
    private final Consumer<double[]> sensors;
    private final double[] state = new double[states.size()];
    private final double[] own = new double[outputs.size()];
    private final double[] seen = new double[outputs.size()];
    private final double[] driven = new double[inputs.size()];
    private long step;

    UnitRun(double[] initial, double[] input, double[] measured, RandomGenerator random) {
      shakes = noise.start(random);
      loads = new Loads(model, drift, measured, random);
      sensors = readings.of(this, random);
      try {
        begin(initial, input);
      } catch (RuntimeException failed) {
        instance.close();
        throw failed;
      }
    }

    /** A unit may take a value without complaint, and compute another as it initialises. */
    private void begin(double[] initial, double[] input) {
      int given = binding.setsStart() ? state.length : 0;
      instance.configure(parameters);
      IntStream.range(0, given).forEach(i -> instance.set(states.get(i), initial[i]));
      instance.initialise(() -> write(input));
      read();
      parameters.forEach(
          (variable, value) ->
              requireKept(
                  KEY + "parameters",
                  variable,
                  value,
                  0,
                  "Give a value of its type, or set the parameter that the unit computes it"
                      + " from."));
      for (int i = 0; i < given; i++) {
        requireKept(
            "simulation.initial",
            states.get(i),
            initial[i],
            1e-12 * states.get(i).nominal(),
            "The unit computes this start itself. Leave out simulation.initial, and set the"
                + " parameter that it comes from in simulation.fmu.parameters.");
      }
    }

    private void requireKept(
        String key, Variable variable, double value, double slack, String advice) {
      double found = instance.get(variable);
      if (!(Math.abs(found - value) <= READ_BACK * Math.abs(value) + slack)) {
        throw new InvalidProblemException(
            key
                + " sets "
                + Numbers.quote(variable.name())
                + " to "
                + Text.number(value, 8)
                + ", but the unit "
                + unit.file
                + " starts with "
                + Text.number(found, 8)
                + ". "
                + advice);
      }
    }

    private void write(double[] input) {
      for (int i = 0; i < input.length; i++) {
        instance.set(inputs.get(i), input[i]);
      }
      for (int i = 0; i < disturbances.size(); i++) {
        instance.set(disturbances.get(i), loads.measured(i));
      }
    }

    private void read() {
      Arrays.setAll(own, i -> instance.get(outputs.get(i)));
      Arrays.setAll(state, i -> instance.get(states.get(i)));
    }

    @Override
    public double[] state() {
      return state;
    }

    @Override
    public double[] outputs() {
      Vec.copy(own, seen);
      Vec.multiplyAdd(outputLoads, loads.values(), seen);
      return seen;
    }

    @Override
    public Loads loads() {
      return loads;
    }

    @Override
    public void measure(double[] measurement) {
      sensors.accept(measurement);
    }

    @Override
    public void advance(double[] input) {
      shakes.next(driven);
      for (int i = 0; i < input.length; i++) {
        driven[i] += input[i] + (binding.loadsAtInputs() ? loads.values()[i] : 0);
      }
      write(driven);
      instance.step(step++, binding.dt());
      read();
      loads.advance();
    }

    @Override
    public void end() {
      instance.close();
    }
  }
}
