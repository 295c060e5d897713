package org.satmpc.fmi;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Disturbances;
import org.satmpc.model.Noise;
import org.satmpc.model.NoiseSource;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.plantsim.Loads;
import org.satmpc.plantsim.Readings;
import org.satmpc.plantsim.SimulatedPlant;

/**
 * A co-simulation unit as the plant, with an instance for each run. Noise is added at its inputs
 * and outputs.
 */
public final class UnitPlant implements SimulatedPlant {
  private static final String KEY = "simulation.fmu.";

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
    Unit unit = Unit.forCoSimulation(binding.file());
    try {
      return new UnitPlant(binding, model, sensors, unit);
    } catch (RuntimeException wrong) {
      unit.close();
      throw wrong;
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
      parameters.forEach(instance::set);
      IntStream.range(0, binding.setsStart() ? state.length : 0)
          .forEach(i -> instance.set(states.get(i), initial[i]));
      instance.initialise(() -> write(input));
      read();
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
