package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.bound.MarkovBound;
import org.satmpc.bound.Promise;
import org.satmpc.bound.Rates;
import org.satmpc.model.Risk;

/** The expected values come from an independent implementation, and from the paper's print. */
class ReferenceValuesTest {
  @Test
  void certificateOfThePapersExample() {
    Tube tube = Examples.paper(0.2).compute();
    assertEquals(0.980102, tube.lambda(), 1e-6);
    assertEquals(0.768520, tube.lambdaLinear(), 1e-6);
    assertEquals(485.292, tube.linearRadius(), 1e-3);
    assertEquals(0.782663, tube.lambdaEffective(), 1e-6);
  }

  @Test
  void thePapersUltimateBounds() {
    assertEquals(
        1771.54,
        Examples.paper(0.2)
            .method(TubeMethod.MARKOV_OPEN_LOOP)
            .compute()
            .ultimateEllipsoid()
            .radius(),
        0.01);
    Tube effective = Examples.paper(0.2).method(TubeMethod.MARKOV_EFFECTIVE).compute();
    assertEquals(162.190, effective.ultimateEllipsoid().radius(), 1e-3);
    assertEquals(7.05 * (1 + 0.782663) / 0.2, effective.ellipsoid(2).radius(), 1e-4);
    assertEquals(6.924, Examples.worst(effective), 1e-3);
    assertFalse(effective.proven());
  }

  @Test
  void effectiveRateIsLambdaBelowTheCriticalLimit() {
    Tube below = Examples.paper(0.2).headroom(8.54).compute();
    assertEquals(below.lambda(), below.lambdaEffective());
    assertTrue(Examples.paper(0.2).headroom(8.55).compute().lambdaEffective() < 0.8);
  }

  @Test
  void theChordBoundAlone() {
    Rates rates = Examples.paper(0.2).compute().inner().proof().certificate().rates();
    double[] radii =
        IntStream.of(0, 1, 2, 3, 10, 100, Promise.FOR_EVER)
            .mapToDouble(k -> MarkovBound.CHORD.radius(rates, 0.2, k))
            .toArray();
    assertArrayEquals(
        new double[] {0, 35.25, 62.340, 83.160, 143.127, 186.151, 187.338}, radii, 1e-3);
    assertEquals(1589.28, MarkovBound.CHORD.radius(rates, 0.05, Promise.FOR_EVER), 0.01);
    assertEquals(
        255.570,
        MarkovBound.CHORD.radius(
            Examples.paper(0.2).headroom(7).compute().inner().proof().certificate().rates(),
            0.2,
            Promise.FOR_EVER),
        1e-3);
  }

  /** A reference value comes from untuned shares, and is an upper limit to 3%. */
  private static void assertReaches(double reference, double floor, double value) {
    assertTrue(value >= floor && value <= 1.03 * reference, value + " against " + reference);
  }

  @Test
  void defaultRadii() {
    Tube tube = Examples.paper(0.2).compute();
    assertEquals(35.25, tube.ellipsoid(1).radius(), 1e-9);
    assertReaches(99.9, 35.25, tube.ellipsoid(10).radius());
    assertReaches(115.4, 91.06, tube.ellipsoid(100).radius());
    assertReaches(115.5, 91.06, tube.ultimateEllipsoid().radius());
    assertReaches(572, 4 * 91.06, Examples.paper(0.05).compute().ultimateEllipsoid().radius());
    assertReaches(
        127, 91.06, Examples.paper(0.2).headroom(7).compute().ultimateEllipsoid().radius());
  }

  @Test
  void aShapeDesignedForAGivenGain() {
    double[][] gain = {{-0.3, -0.3}};
    assertReaches(
        6.28, Math.sqrt(3.929 / 0.2), Examples.worst(Examples.free(0.2).gain(gain).compute()));
    // Limits as narrow as the reference's two margins leave room for the tube.
    Tube narrow =
        TubeDesign.of(
                Examples.PAPER, Examples.UNIT, Examples.box(10, 0.2, 1.03 * 6.28, 1.03 * 4.69))
            .headroom(10)
            .gain(gain)
            .compute();
    assertReaches(6.28, 0, narrow.faces().get(0).ultimateMargin());
    assertReaches(4.69, 0, narrow.faces().get(2).ultimateMargin());
  }

  @ParameterizedTest
  @CsvSource({"100, 8.22", "10000, 8.40"})
  void anIntegrator(int steps, double reference) {
    TubeDesign design =
        Examples.scalar(1, Examples.variance(1), Examples.box(10, 0.05, 50))
            .gain(new double[][] {{-0.5}})
            .headroom(3);
    assertReaches(
        reference, Math.sqrt(4 / 3.0 / 0.05), Examples.worst(design.steps(steps).compute()));
  }

  @Test
  void eachFaceGetsAChainOfItsOwnAndTheEllipsoidStays() {
    Tube each = Examples.paperEach(Examples.UNIT).headroom(10).compute();
    assertEquals(
        Examples.paper(0.2).compute().ultimateEllipsoid().radius(),
        each.ultimateEllipsoid().radius(),
        0.5);
    assertEquals(Math.sqrt(1 / 0.2), each.faces().get(2).margin(1), 1e-9);
    assertTrue(Examples.worst(each) < 0.95 * each.ultimateEllipsoid().support(new double[] {1, 0}));
  }

  @ParameterizedTest
  @CsvSource({"10, 1.7379, 1e-4", "5, 1.7420, 1e-4", "3, 2.602, 1e-3"})
  void gaussianMargins(double headroom, double margin, double tolerance) {
    Tube tube =
        Examples.paperEach(Examples.UNIT).method(TubeMethod.GAUSSIAN).headroom(headroom).compute();
    assertEquals(margin, tube.faces().get(0).ultimateMargin(), tolerance);
  }

  @Test
  void leastLambdaForThePapersGainIsTheSquaredSpectralRadius() {
    assertEquals(
        0.99 * 0.99,
        Examples.free(0.2).gain(Examples.GAIN).minLambdaShape().compute().lambda(),
        1e-5);
  }

  @Test
  void setQueriesAgreeWithTheirDefinitions() {
    Tube tube =
        Examples.free(0.2)
            .gain(new double[][] {{0, 0}})
            .shape(new double[][] {{4, 0}, {0, 4}})
            .compute();
    // At step 1 the radius is τ/ε = 40, so the set is the disc of radius √10.
    assertEquals(5 * Math.sqrt(10), tube.ellipsoid(1).support(new double[] {3, 4}), 1e-9);
    assertTrue(tube.contains(1, new double[] {3, 0.99}));
    assertFalse(tube.contains(1, new double[] {3, 1.01}));
    assertEquals(Examples.INF, tube.linearRadius());
  }

  @ParameterizedTest
  @CsvSource({
    "dcdc-converter, JOINT, -1, 0.858",
    "masses-6, JOINT, -1, 0.251",
    "masses-6, EACH, 6, 0.123"
  })
  void theFirstReleasesGainsUnderTheChain(String name, Risk risk, int face, double reference)
      throws IOException {
    Tube old =
        TubeFile.read(Path.of("../prs-tightening/src/test/resources/format-1", name + ".json"));
    Tube tube =
        TubeDesign.of(old.plant(), old.noise(), old.limits().withRisk(risk))
            .gain(old.gain())
            .headroom(old.headroom())
            .steps(200)
            .compute();
    assertReaches(
        reference, 0, face < 0 ? Examples.worst(tube) : tube.faces().get(face).ultimateMargin());
  }
}
