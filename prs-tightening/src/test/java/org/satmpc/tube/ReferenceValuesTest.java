package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
  void defaultRadii() {
    Tube tube = Examples.paper(0.2).compute();
    double[] radii =
        IntStream.of(0, 1, 2, 3, 10, 100).mapToDouble(k -> tube.ellipsoid(k).radius()).toArray();
    assertArrayEquals(new double[] {0, 35.25, 62.340, 83.160, 143.127, 186.151}, radii, 1e-3);
    assertEquals(187.338, tube.ultimateEllipsoid().radius(), 1e-3);
    assertEquals(7.441, Examples.worst(tube), 1e-3);
    assertEquals(1589.28, Examples.paper(0.05).compute().ultimateEllipsoid().radius(), 0.01);
    assertEquals(
        255.570, Examples.paper(0.2).headroom(7).compute().ultimateEllipsoid().radius(), 1e-3);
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
}
