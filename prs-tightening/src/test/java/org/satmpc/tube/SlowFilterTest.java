package org.satmpc.tube;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.bound.Certificate;
import org.satmpc.bound.Deviations;
import org.satmpc.bound.ErrorSystem;
import org.satmpc.bound.GaussianBound;
import org.satmpc.bound.Promise;
import org.satmpc.filter.SteadyFilter;
import org.satmpc.io.Json;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Spectrum;
import org.satmpc.linalg.Vec;
import org.satmpc.proof.ClosedLoop;
import org.satmpc.proof.Given;
import org.satmpc.tubefile.TubeReader;
import org.satmpc.tubefile.TubeWriter;

/** A load that hardly drifts gives the filter a mode that lasts for some 100,000 steps. */
class SlowFilterTest {
  private static final Path STORED = Path.of("src/test/resources/slow-filter-format-2.json");

  @Test
  void theStartCoversEveryStepAfterTheHandOverAndLittleMore() throws IOException {
    SteadyFilter filter =
        new ClosedLoop(TubeFile.read(STORED).inner().problem()).errors().filter().orElseThrow();
    Mat a = filter.tuned().a();
    Mat step = a.minus(filter.gain().times(filter.tuned().c()).times(a));
    double[] scale = Vec.reciprocal(Spectrum.units(filter.start()));
    Mat excess = filter.handOver().minus(filter.covariance());
    double[] peaks = new double[a.rows()];
    for (int k = 0, due = 0; k < 300_000; k++) {
      if (k == due) {
        Mat error = filter.covariance().plus(excess);
        assertTrue(
            Spectrum.of(filter.start().minus(error).scaleBoth(scale)).min() > -1e-12, "step " + k);
        for (int i = 0; i < peaks.length; i++) {
          peaks[i] = Math.max(peaks[i], error.get(i, i));
        }
        due += 1 + k / 50;
      }
      excess = step.t().around(excess);
    }
    for (int i = 0; i < peaks.length; i++) {
      assertEquals(1, filter.start().get(i, i) / peaks[i], 0.1);
    }
  }

  /** The response k·λᵏ⁻¹ to a start peaks at k = −1/ln λ, long after any step that is followed. */
  @Tag("survey")
  @ParameterizedTest
  @ValueSource(doubles = {1e-7, 1e-8})
  void aLatePeakIsCoveredAndNotCountedForEveryStep(double gap) {
    double lambda = 1 - gap;
    ErrorSystem system =
        new ErrorSystem(
            Mat.of(new double[][] {{lambda, gap}, {0, lambda}}),
            Mat.zeros(2, 1),
            Mat.zeros(1, 2),
            new double[] {1},
            Mat.zeros(2, 1),
            Mat.column(0, 1),
            Mat.column(1, 0).t());
    double margin =
        GaussianBound.ultimate(
            Certificate.of(system, Mat.identity(2), new double[0]),
            new Deviations(system, Promise.FOR_EVER),
            new Promise(0.025, 1, Promise.FOR_EVER, new double[] {1}))[0];
    double exact = 1.959964 / Math.E;
    assertTrue(margin >= exact && margin < 2 * exact, "margin " + margin);
  }

  @Test
  void aTubeThatWasProvenWithALargerStartKeepsItsMargins() throws IOException {
    JsonNode stored = Json.strict().readTree(STORED.toFile());
    double[] margins =
        stored.at("/faces/0/margins").valueStream().mapToDouble(JsonNode::asDouble).toArray();
    Tube tube = TubeFile.read(STORED);
    assertArrayEquals(margins, tube.faces().get(0).margins());
    Tube rewritten =
        new Tube(
            TubeReader.tube(TubeWriter.tree(tube.inner().with(new Given(false, false, null)))));
    assertArrayEquals(margins, rewritten.faces().get(0).margins());
  }
}
