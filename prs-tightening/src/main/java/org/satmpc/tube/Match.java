package org.satmpc.tube;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.satmpc.bound.Promise;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.plant.ScaledPlant;

/** Compares a stored tube with the design that it is meant to serve. */
final class Match {
  /** Sampling a continuous plant may round differently on another machine. */
  private static final double ROUNDING = 1e-10;

  private final List<String> differences = new ArrayList<>();

  private Match() {}

  static void require(TubeDesign design, Tube tube) {
    Match match = new Match();
    TubeProblem wanted = design.problem();
    match.problem(wanted, tube);
    match.same("tube.method", wanted.method() == tube.method());
    match.same("tube.steps", wanted.steps() == tube.steps().orElse(Promise.FOR_EVER));
    match.same(
        "tube.confidence",
        wanted.confidence() <= tube.confidence() || tube.method() != TubeMethod.SAMPLED);
    match.same("tube.headroom", !design.hasHeadroom() || close(wanted.headroom(), tube.headroom()));
    Feedback feedback = design.feedback();
    Mat gain = feedback.gain();
    Mat shape = feedback.shape();
    match.same(
        "tube.gain",
        feedback.lqr()
            ? hasLqrGain(design, tube)
            : gain == null || close(gain.toArray(), tube.gain()));
    match.same("tube.shape", shape == null || close(shape.toArray(), tube.shape()));
    Checks.require(
        match.differences.isEmpty(),
        "The tube was made for another problem: it differs in "
            + String.join(", ", match.differences)
            + ". Compute it again from this one.");
  }

  /** Singular weights are regularised in scaled units, and format 1 took half ranges for those. */
  private static boolean hasLqrGain(TubeDesign design, Tube tube) {
    TubeProblem wanted = design.problem();
    Predicate<ScaledPlant> gives =
        plant -> close(design.feedback().lqrGain(plant).toArray(), tube.gain());
    return gives.test(wanted.scaled())
        || (Vec.isFinite(wanted.halfRanges())
            && gives.test(
                ScaledPlant.inUnits(
                    wanted.plant(), wanted.noise(), wanted.limits(), wanted.halfRanges())));
  }

  private void problem(TubeProblem wanted, Tube tube) {
    same("plant.A", close(wanted.plant().a(), tube.problem().plant().a()));
    same("plant.B", close(wanted.plant().b(), tube.problem().plant().b()));
    same("plant.offset", close(wanted.plant().offset(), tube.problem().plant().offset()));
    same("plant.states", wanted.plant().stateNames().equals(tube.problem().plant().stateNames()));
    same("plant.inputs", wanted.plant().inputNames().equals(tube.problem().plant().inputNames()));
    Noise noise = wanted.noise();
    same("noise.covariance", close(noise.covariance(), tube.problem().noise().covariance()));
    same(
        "noise.distribution",
        noise.law() == tube.problem().noise().law()
            && noise.parameter() == tube.problem().noise().parameter());
    same("noise.samples", close(noise.samples(), tube.problem().noise().samples()));
    Limits limits = wanted.limits();
    same(
        "limits.input",
        close(limits.inputMin(), tube.limits().inputMin())
            && close(limits.inputMax(), tube.limits().inputMax()));
    same(
        "limits.violation",
        close(new double[] {limits.violation()}, new double[] {tube.limits().violation()}));
    same("limits.risk", limits.risk() == tube.limits().risk());
    List<TubeProblem.Side> sides = wanted.sides();
    List<Face> faces = tube.faces();
    same(
        "limits.state or limits.linear",
        sides.size() == faces.size()
            && IntStream.range(0, sides.size())
                .allMatch(
                    j ->
                        close(sides.get(j).row(), faces.get(j).row())
                            && sides.get(j).bound() == faces.get(j).bound()));
  }

  private void same(String key, boolean equal) {
    if (!equal) {
      differences.add(key);
    }
  }

  private static boolean close(double[][] a, double[][] b) {
    return a.length == b.length && IntStream.range(0, a.length).allMatch(i -> close(a[i], b[i]));
  }

  private static boolean close(double[] a, double[] b) {
    return a.length == b.length
        && IntStream.range(0, a.length)
            .allMatch(
                i ->
                    a[i] == b[i]
                        || Math.abs(a[i] - b[i])
                            <= ROUNDING * Math.min(Math.abs(a[i]), Math.abs(b[i])));
  }
}
