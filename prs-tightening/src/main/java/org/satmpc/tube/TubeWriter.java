package org.satmpc.tube;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import org.satmpc.chain.Chain;
import org.satmpc.io.Json;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.StateLimit;
import org.satmpc.text.Text;

/** Turns a tube into the tree of its file. */
final class TubeWriter {
  private TubeWriter() {}

  static ObjectNode tree(Tube tube) {
    ObjectNode root =
        Json.object()
            .put("format", tube.proof().format())
            .put("method", Text.word(tube.method()))
            .put("proven", tube.proven());
    tube.caveat().ifPresent(caveat -> root.put("caveat", caveat));
    root.put("violation", tube.limits().violation()).put("risk", Text.word(tube.limits().risk()));
    tube.steps().ifPresentOrElse(steps -> root.put("steps", steps), () -> root.putNull("steps"));
    if (tube.method() == TubeMethod.SAMPLED) {
      root.put("confidence", tube.confidence());
    }
    root.set("gain", Json.of(tube.gain()));
    root.set("shape", Json.of(tube.shape()));
    root.set("headroom", Json.of(tube.headroom()));
    root.set("lambda", Json.of(tube.lambda()));
    root.set("lambdaLinear", Json.of(tube.lambdaLinear()));
    root.set("linearRadius", Json.of(tube.linearRadius()));
    root.set("noiseTrace", Json.of(tube.noiseTrace()));
    root.set("multiplier", Json.of(tube.proof().certificate().multiplier()));
    if (tube.isEllipsoidal()) {
      root.set("lambdaEffective", Json.of(tube.lambdaEffective()));
      root.set("radius", Json.of(tube.radii().listed()));
      root.set("ultimateRadius", Json.of(tube.radii().ultimate()));
    }
    if (tube.method() == TubeMethod.MARKOV && tube.proof().format() > 1) {
      chains(tube.proof().chains(), root.putArray("chains"));
      ArrayNode byLimit = root.putArray("limitChains");
      tube.proof().limitChains().forEach(own -> chains(own, byLimit.addArray()));
    }
    ArrayNode faces = root.putArray("faces");
    for (Face face : tube.faces()) {
      ObjectNode entry = faces.addObject().put("name", face.name());
      entry.set("row", Json.of(face.row()));
      entry.put("bound", face.bound()).set("margins", Json.of(face.margins()));
      entry.set("ultimateMargin", Json.of(face.ultimateMargin()));
    }
    plant(tube.problem().plant(), root.putObject("plant"));
    noise(tube.problem().noise(), root.putObject("noise"));
    limits(tube, root.putObject("limits"));
    return root.put(Checksum.KEY, Checksum.of(root));
  }

  private static void chains(List<Chain> chains, ArrayNode list) {
    for (Chain chain : chains) {
      ObjectNode node =
          list.addObject()
              .put("radius", chain.radius())
              .put("repeated", chain.repeated())
              .put("padding", chain.padding());
      node.set("shares", Json.of(chain.shares()));
      node.set("shifts", Json.of(chain.shifts()));
    }
  }

  private static void plant(Plant plant, ObjectNode node) {
    node.set("A", Json.of(plant.a()));
    node.set("B", Json.of(plant.b()));
    node.set("offset", Json.of(plant.offset()));
    node.set("states", Json.of(plant.stateNames()));
    node.set("inputs", Json.of(plant.inputNames()));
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

  private static void limits(Tube tube, ObjectNode node) {
    ObjectNode input = node.putObject("input");
    input.set("min", Json.of(tube.limits().inputMin()));
    input.set("max", Json.of(tube.limits().inputMax()));
    Plant plant = tube.plant();
    double[] min = Vec.filled(plant.states(), Double.NEGATIVE_INFINITY);
    double[] max = Vec.filled(plant.states(), Double.POSITIVE_INFINITY);
    ArrayNode linear = node.arrayNode();
    int lastBoxed = -1;
    for (StateLimit limit : tube.limits().stateLimits(plant)) {
      int state = plant.stateNames().indexOf(limit.name());
      if (linear.isEmpty()
          && state > lastBoxed
          && Arrays.equals(limit.row(), Vec.of(min.length, i -> i == state ? 1 : 0))) {
        min[state] = limit.min();
        max[state] = limit.max();
        lastBoxed = state;
      } else {
        ObjectNode entry = linear.addObject().put("name", limit.name());
        entry.set("row", Json.of(limit.row()));
        entry.set("min", Json.of(limit.min()));
        entry.set("max", Json.of(limit.max()));
      }
    }
    ObjectNode box = node.putObject("state");
    box.set("min", Json.of(min));
    box.set("max", Json.of(max));
    node.set("linear", linear);
  }
}
