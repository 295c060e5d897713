package org.satmpc.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.loop.Blocks;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.plant.Constraint;
import org.satmpc.tube.TubeDesign;

class ConstraintsTest {
  @Test
  void limitsAreTightenedByTheHeadroomAndByTheMarginOfEachAge() {
    Blocks blocks = Blocks.of(Blocks.scalar().compute());
    Constraint input = blocks.constraints().get(0);
    Constraint state = blocks.constraints().get(1);
    assertEquals(1.5, input.upper());
    assertEquals("u1 min (headroom)", input.side(false));
    assertEquals(0, state.upperMargin(0));
    assertEquals(0.2, state.upperMargin(1), 1e-9);
    assertEquals(2, new TightenedConstraints(blocks.errors(), blocks.tube(), false).get(1).upper());
  }

  @Test
  void fromWithinTheTerminalSetTheLqrKeepsTheLimitsForEver() {
    Plant plant =
        Plant.discrete(new double[][] {{0.95, 0.3}, {-0.3, 0.95}}, new double[][] {{0}, {0.1}});
    Limits limits =
        Limits.of(new double[] {-1}, new double[] {2}, 0.2)
            .withStateBox(new double[] {-1, -3}, new double[] {2, 1});
    Blocks blocks =
        Blocks.of(
            TubeDesign.of(plant, Noise.withCovariance(Mat.diagonal(1e-6, 1e-6).toArray()), limits)
                .headroom(0.2)
                .compute());
    List<TerminalSet.Row> rows =
        TerminalSet.of(blocks.regulator(), blocks.constraints(), blocks.steady(), 1);
    Random random = new Random(1);
    int inside = 0;
    for (int trial = 0; trial < 3000; trial++) {
      double[] start =
          blocks.scaled(3 * random.nextDouble() - 1.02, 4 * random.nextDouble() - 3.02);
      double[] point = Vec.join(start, new double[1]);
      boolean inSet =
          keeps(blocks, start, 0)
              && rows.stream()
                  .allMatch(
                      row ->
                          within(
                              blocks.constraints().get(row.constraint()),
                              Vec.dot(row.coefficients(), point)));
      boolean forEver = keeps(blocks, start, 0);
      double[] z = start;
      for (int k = 0; k < 300 && forEver; k++) {
        double v = blocks.regulator().later().gain().times(z)[0];
        z = blocks.regulator().closedLoop().times(z);
        forEver = keeps(blocks, z, v);
      }
      assertEquals(forEver, inSet, "trial " + trial);
      inside += inSet ? 1 : 0;
    }
    assertTrue(inside > 100 && inside < 2000, inside + " inside");
  }

  private static boolean keeps(Blocks blocks, double[] z, double v) {
    return blocks.constraints().list().stream()
        .allMatch(limit -> within(limit, Vec.dot(limit.row(), Vec.join(z, new double[] {v}))));
  }

  private static boolean within(Constraint limit, double value) {
    return value * limit.scale() >= limit.lower() && value * limit.scale() <= limit.upper();
  }
}
