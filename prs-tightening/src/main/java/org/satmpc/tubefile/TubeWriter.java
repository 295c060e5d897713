package org.satmpc.tubefile;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import org.satmpc.chain.Chain;
import org.satmpc.io.Json;
import org.satmpc.linalg.Vec;
import org.satmpc.proof.FaceMargins;
import org.satmpc.proof.Method;
import org.satmpc.proof.ProvenTube;
import org.satmpc.text.Text;

/** Turns a tube into the tree of its file. */
public final class TubeWriter {
  private TubeWriter() {}

  public static ObjectNode tree(ProvenTube tube) {
    ObjectNode root =
        Json.object()
            .put("format", tube.proof().format())
            .put("method", Text.word(tube.method()))
            .put("proven", tube.proven());
    tube.caveat().ifPresent(caveat -> root.put("caveat", caveat));
    root.put("violation", tube.limits().violation()).put("risk", Text.word(tube.limits().risk()));
    tube.steps().ifPresentOrElse(steps -> root.put("steps", steps), () -> root.putNull("steps"));
    Optional.ofNullable(tube.given().stepsReason())
        .ifPresent(reason -> root.put("stepsReason", Text.word(reason)));
    if (tube.method() == Method.SAMPLED) {
      root.put("confidence", tube.confidence());
    }
    root.set("gain", Json.of(tube.gain()));
    root.set("shape", Json.of(tube.shape()));
    root.set("headroom", Json.of(tube.headroom()));
    if (Vec.anyFinite(tube.limits().inputRate())) {
      root.set("rateHeadroom", Json.of(tube.rateHeadroom()));
    }
    if (tube.proof().format() > 2) {
      root.put("headroomGiven", tube.headroomGiven())
          .put("rateHeadroomGiven", tube.rateHeadroomGiven());
    }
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
    if (tube.method() == Method.MARKOV && tube.proof().format() > 1) {
      chains(tube.proof().chains(), root.putArray("chains"));
      ArrayNode byLimit = root.putArray("limitChains");
      tube.proof().limitChains().forEach(own -> chains(own, byLimit.addArray()));
    }
    ArrayNode faces = root.putArray("faces");
    for (FaceMargins face : tube.faces()) {
      ObjectNode entry = faces.addObject().put("name", face.name());
      face.limit().violation().ifPresent(own -> entry.put("violation", own));
      entry.set("row", Json.of(face.row()));
      entry.put("bound", face.bound()).set("margins", Json.of(face.margins()));
      entry.set("ultimateMargin", Json.of(face.ultimateMargin()));
      if (tube.plant().unmeasured().isPresent()) {
        entry.set("cushion", Json.of(face.cushion()));
      }
    }
    tube.loop()
        .errors()
        .filter()
        .ifPresent(
            filter -> {
              ObjectNode node = root.putObject("filter");
              node.set("gain", Json.of(filter.gain().toArray()));
              node.set("covariance", Json.of(filter.covariance().toArray()));
              node.set("startCovariance", Json.of(filter.start().toArray()));
            });
    ProblemWriter.write(tube.problem(), root);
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
}
