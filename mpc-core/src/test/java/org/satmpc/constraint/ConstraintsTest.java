package org.satmpc.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.satmpc.loop.Blocks;
import org.satmpc.plant.Constraint;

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
    assertEquals(
        2,
        new TightenedConstraints(blocks.errors(), blocks.tube(), false, Zones.NONE).get(1).upper());
  }
}
