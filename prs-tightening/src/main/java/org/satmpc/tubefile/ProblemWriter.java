package org.satmpc.tubefile;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.satmpc.io.Json;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.model.StateLimit;
import org.satmpc.model.Tap;
import org.satmpc.plant.Names;
import org.satmpc.proof.TubeProblem;
import org.satmpc.text.Text;

/**
 * Writes the problem into the tree of a tube file. A key that a problem does not use is left out.
 */
final class ProblemWriter {
  private ProblemWriter() {}

  static void write(TubeProblem problem, ObjectNode root) {
    Plant plant = problem.plant();
    plant(plant, root.putObject("plant"));
    if (!plant.models().isEmpty()) {
      ArrayNode models = root.putArray("models");
      plant.models().forEach((name, model) -> plant(model, models.addObject().put("name", name)));
    }
    noise(problem.noise(), root.putObject("noise"));
    limits(problem, root.putObject("limits"));
    Sensors sensors = problem.sensors();
    if (sensors != null) {
      ObjectNode node = root.putObject("sensors");
      noise(sensors.noise(), node);
      node.set(
          "outputs",
          Json.of(
              Arrays.stream(sensors.outputs(plant)).mapToObj(plant.outputNames()::get).toList()));
    }
    plant
        .unmeasured()
        .ifPresent(
            known -> {
              ObjectNode node = root.putObject("unmeasured");
              node.set("B", Json.of(known.b()));
              node.set("C", Json.of(known.c()));
              node.set("drift", Json.of(known.drift()));
              node.set("names", Json.of(known.names()));
            });
  }

  private static void plant(Plant plant, ObjectNode node) {
    node.set("A", Json.of(plant.a()));
    node.set("B", Json.of(plant.b()));
    node.set("offset", Json.of(plant.offset()));
    node.set("states", Json.of(plant.stateNames()));
    node.set("inputs", Json.of(plant.inputNames()));
    if (Names.hasOwnOutputs(plant)) {
      node.set("C", Json.of(plant.c()));
      node.set("D", Json.of(plant.d()));
      node.set("outputOffset", Json.of(plant.outputOffset()));
      node.set("outputs", Json.of(plant.outputNames()));
    }
    if (!plant.measuredNames().isEmpty()) {
      node.set("measured", Json.of(plant.measuredNames()));
      node.set("operatingDisturbance", Json.of(plant.operatingDisturbance()));
    }
    if (!plant.measuredNames().isEmpty() || plant.taps().stream().anyMatch(tap -> tap.lag() > 0)) {
      ArrayNode taps = node.putArray("taps");
      for (Tap tap : plant.taps()) {
        ObjectNode entry = taps.addObject().put("signal", tap.signal()).put("lag", tap.lag());
        entry.set("B", Json.of(tap.state()));
        entry.set("D", Json.of(tap.output()));
      }
    }
    if (Vec.maxAbs(Vec.join(plant.operatingState(), plant.operatingInput())) > 0) {
      node.set("operatingState", Json.of(plant.operatingState()));
      node.set("operatingInput", Json.of(plant.operatingInput()));
    }
  }

  private static void noise(Noise noise, ObjectNode node) {
    node.set("covariance", Json.of(noise.covariance()));
    node.put("distribution", Text.word(noise.law()));
    switch (noise.law()) {
      case STUDENT_T -> node.put("dof", noise.parameter());
      case IMPULSE -> node.put("rate", noise.parameter());
      case RECORDED ->
          node.put("block", (int) noise.parameter()).set("samples", Json.of(noise.samples()));
      default -> {}
    }
  }

  private static ObjectNode addRow(
      ArrayNode list, String name, double[] row, double min, double max) {
    ObjectNode entry = list.addObject().put("name", name);
    entry.set("row", Json.of(row));
    entry.set("min", Json.of(min));
    entry.set("max", Json.of(max));
    return entry;
  }

  /** Writes the own ε of some entries, if any has one. Infinity becomes null. */
  private static void violations(double[] own, ObjectNode box) {
    if (Vec.anyFinite(own)) {
      box.set("violation", Json.of(own));
    }
  }

  private static void limits(TubeProblem problem, ObjectNode node) {
    ObjectNode input = node.putObject("input");
    input.set("min", Json.of(problem.limits().inputMin()));
    input.set("max", Json.of(problem.limits().inputMax()));
    if (Vec.anyFinite(problem.limits().inputRate())) {
      input.set("rate", Json.of(problem.limits().inputRate()));
    }
    if (!problem.limits().sharedInputs().isEmpty()) {
      ArrayNode shared = input.putArray("shared");
      problem
          .limits()
          .sharedInputs()
          .forEach(limit -> addRow(shared, limit.name(), limit.row(), limit.min(), limit.max()));
    }
    double[][] values = problem.limits().inputValues();
    if (Arrays.stream(values).anyMatch(only -> only.length > 0)) {
      input.set("values", Json.of(values));
    }
    Plant plant = problem.plant();
    double[] min = Vec.filled(plant.states(), Double.NEGATIVE_INFINITY);
    double[] max = Vec.filled(plant.states(), Double.POSITIVE_INFINITY);
    double[] outputMin = Vec.filled(plant.outputs(), Double.NEGATIVE_INFINITY);
    double[] outputMax = Vec.filled(plant.outputs(), Double.POSITIVE_INFINITY);
    double[] stateViolation = max.clone();
    double[] outputViolation = outputMax.clone();
    ArrayNode linear = node.arrayNode();
    int lastBoxed = -1;
    for (StateLimit limit : problem.limits().stateLimits(plant)) {
      int state = plant.stateNames().indexOf(limit.name());
      double own = limit.violation().orElse(Double.POSITIVE_INFINITY);
      if (limit.output().isPresent()) {
        outputViolation[limit.output().getAsInt()] = own;
        outputMin[limit.output().getAsInt()] = limit.min();
        outputMax[limit.output().getAsInt()] = limit.max();
      } else if (linear.isEmpty()
          && state > lastBoxed
          && Arrays.equals(limit.row(), Vec.of(min.length, i -> i == state ? 1 : 0))) {
        min[state] = limit.min();
        max[state] = limit.max();
        stateViolation[state] = own;
        lastBoxed = state;
      } else {
        ObjectNode entry = addRow(linear, limit.name(), limit.row(), limit.min(), limit.max());
        limit.violation().ifPresent(violation -> entry.put("violation", violation));
      }
    }
    ObjectNode box = node.putObject("state");
    box.set("min", Json.of(min));
    box.set("max", Json.of(max));
    violations(stateViolation, box);
    node.set("linear", linear);
    if (DoubleStream.concat(Arrays.stream(outputMin), Arrays.stream(outputMax))
        .anyMatch(Double::isFinite)) {
      ObjectNode outputs = node.putObject("output");
      outputs.set("min", Json.of(outputMin));
      outputs.set("max", Json.of(outputMax));
      violations(outputViolation, outputs);
    }
  }
}
