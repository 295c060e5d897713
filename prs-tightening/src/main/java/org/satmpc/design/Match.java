package org.satmpc.design;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.bound.Promise;
import org.satmpc.check.Checks;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Sensors;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.ScaledPlant;
import org.satmpc.proof.FaceMargins;
import org.satmpc.proof.Method;
import org.satmpc.proof.ProvenTube;
import org.satmpc.proof.TubeProblem;

/** Compares a stored tube with the design that it is meant to serve. */
final class Match {
  /** Sampling a continuous plant may round differently on another machine. */
  private static final double ROUNDING = 1e-10;

  private final Set<String> differences = new LinkedHashSet<>();

  private Match() {}

  static void require(TubeRequest design, ProvenTube tube) {
    Match match = new Match();
    TubeProblem wanted = design.problem();
    match.problem(wanted, tube);
    match.same("tube.method", wanted.method() == tube.method());
    match.same(
        "tube.steps",
        wanted.steps() == tube.steps().orElse(Promise.FOR_EVER)
            || (wanted.steps() == Promise.FOR_EVER && tube.stepsReason().isPresent()));
    match.same(
        "tube.confidence",
        wanted.confidence() <= tube.confidence() || tube.method() != Method.SAMPLED);
    double[] given = design.givenHeadroom();
    double[] stored = tube.problem().headroom();
    for (int i = 0; i < Math.min(given.length, stored.length); i++) {
      match.same(
          i < tube.plant().inputs() ? "tube.headroom" : "tube.rateHeadroom",
          Double.isNaN(given[i]) || close(new double[] {given[i]}, new double[] {stored[i]}));
    }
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
  private static boolean hasLqrGain(TubeRequest design, ProvenTube tube) {
    TubeProblem wanted = design.problem();
    AugmentedModel model = wanted.model();
    Mat weight = model.stateWeight(design.feedback().q());
    Predicate<ScaledPlant> gives =
        plant -> close(design.feedback().lqrGain(plant, weight).toArray(), tube.gain());
    return gives.test(model.plant())
        || (Vec.isFinite(wanted.halfRanges())
            && model.isPlain()
            && gives.test(
                ScaledPlant.inUnits(
                    model.space().a(),
                    model.space().b(),
                    model.noise(),
                    model.limits(),
                    wanted.halfRanges())));
  }

  private void problem(TubeProblem wanted, ProvenTube tube) {
    same("plant.A", close(wanted.plant().a(), tube.problem().plant().a()));
    same("plant.B", close(wanted.plant().b(), tube.problem().plant().b()));
    same("plant.offset", close(wanted.plant().offset(), tube.problem().plant().offset()));
    same("plant.states", wanted.plant().stateNames().equals(tube.problem().plant().stateNames()));
    same("plant.inputs", wanted.plant().inputNames().equals(tube.problem().plant().inputNames()));
    Plant stored = tube.problem().plant();
    same("plant.C", close(wanted.plant().c(), stored.c()));
    same("plant.D", close(wanted.plant().d(), stored.d()));
    same(
        "plant.outputs",
        wanted.plant().outputNames().equals(stored.outputNames())
            || !wanted.plant().stateNames().equals(stored.stateNames()));
    same("plant.operatingPoint", close(operatingPoint(wanted.plant()), operatingPoint(stored)));
    same(
        "plant.uncertainty or plant.alternatives",
        !differences.isEmpty() || close(models(wanted.plant()), models(stored)));
    same("disturbances.unmeasured", close(unmeasured(wanted.plant()), unmeasured(stored)));
    same("disturbances.measured", wanted.plant().measuredNames().equals(stored.measuredNames()));
    same(
        "its dead times or disturbances.measured",
        !differences.isEmpty() || close(taps(wanted.plant()), taps(stored)));
    same(
        "limits.input.rate",
        close(wanted.limits().inputRate(), tube.limits().inputRate())
            || differences.contains("plant.B"));
    same(
        "sensors",
        close(sensors(wanted), sensors(tube.problem()))
            && Optional.ofNullable(wanted.sensors())
                .map(own -> own.noise().law())
                .equals(tube.sensors().map(own -> own.noise().law())));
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
    same("limits.input.shared", close(shared(limits), shared(tube.limits())));
    same(
        "limits.input.values",
        Arrays.deepEquals(limits.inputValues(), tube.limits().inputValues())
            || differences.contains("plant.B"));
    same(
        "limits.violation",
        close(new double[] {limits.violation()}, new double[] {tube.limits().violation()}));
    same("limits.risk", limits.risk() == tube.limits().risk());
    List<TubeProblem.Side> sides = wanted.sides();
    List<FaceMargins> faces = tube.faces();
    same(
        sides.stream().anyMatch(side -> side.limit().output().isPresent())
            ? "limits.state, limits.output or limits.linear"
            : "limits.state or limits.linear",
        sides.size() == faces.size()
            && IntStream.range(0, sides.size())
                .allMatch(
                    j ->
                        close(sides.get(j).row(), faces.get(j).row())
                            && sides.get(j).limit().output().equals(faces.get(j).limit().output())
                            && sides.get(j).bound() == faces.get(j).bound()));
    same(
        "the violation of a limit",
        sides.size() != faces.size()
            || IntStream.range(0, sides.size())
                .allMatch(
                    j ->
                        sides.get(j).limit().violation().equals(faces.get(j).limit().violation())));
  }

  private static double[][] shared(Limits limits) {
    return limits.sharedInputs().stream()
        .map(limit -> Vec.join(limit.row(), new double[] {limit.min(), limit.max()}))
        .toArray(double[][]::new);
  }

  private static double[][] operatingPoint(Plant plant) {
    return new double[][] {
      plant.operatingState(),
      plant.operatingInput(),
      plant.outputOffset(),
      plant.operatingDisturbance()
    };
  }

  private static double[][] models(Plant plant) {
    return plant.models().values().stream()
        .flatMap(
            model ->
                Stream.of(
                    model.a(),
                    model.c(),
                    taps(model),
                    operatingPoint(model),
                    new double[][] {model.offset()}))
        .flatMap(Arrays::stream)
        .toArray(double[][]::new);
  }

  private static double[][] taps(Plant plant) {
    return plant.taps().stream()
        .flatMap(
            tap -> Stream.of(new double[] {tap.signal(), tap.lag()}, tap.state(), tap.output()))
        .toArray(double[][]::new);
  }

  private static double[][] unmeasured(Plant plant) {
    return plant.unmeasured().stream()
        .flatMap(known -> Stream.of(known.b(), known.c(), known.drift()))
        .flatMap(Arrays::stream)
        .toArray(double[][]::new);
  }

  private static double[][] sensors(TubeProblem problem) {
    Sensors sensors = problem.sensors();
    if (sensors == null) {
      return new double[0][];
    }
    Noise noise = sensors.noise();
    double[] rest =
        Vec.join(
            Arrays.stream(sensors.outputs(problem.plant())).asDoubleStream().toArray(),
            new double[] {noise.parameter()});
    return Stream.concat(Arrays.stream(noise.covariance()), Stream.<double[]>of(rest))
        .toArray(double[][]::new);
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
