package org.satmpc.supervisor;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.satmpc.loop.Blocks;
import org.satmpc.model.Risk;
import org.satmpc.preview.Forecasts;

class SupervisorTest {
  private static final Blocks BLOCKS = Blocks.of(Blocks.scalar().steps(3).compute());
  private static final double[] ZERO = {0};

  private static Supervisor anchored() {
    OutlierTest outliers =
        new OutlierTest(
            BLOCKS.tube(), BLOCKS.errors(), BLOCKS.constraints(), BLOCKS.regulator().excursion());
    Supervisor supervisor =
        new Supervisor(
            BLOCKS.tube(),
            true,
            new TubeMonitor(
                BLOCKS.constraints(),
                outliers,
                BLOCKS.origin(),
                new Forecasts(
                        BLOCKS.model(),
                        BLOCKS.tube().limits(),
                        BLOCKS.constraints().list(),
                        new double[1])
                    .limits(),
                Risk.JOINT));
    supervisor.anchored();
    supervisor.endStep(true);
    return supervisor;
  }

  @Test
  void onlyAnAnchoringStartsAPromise() {
    for (Mode mode : Mode.values()) {
      for (Mode.Event event : Mode.Event.values()) {
        boolean resumes = mode == Mode.PUSHED && event == Mode.Event.MARGINS_KEPT;
        boolean starts = mode != Mode.PROMISED && mode.after(event) == Mode.PROMISED && !resumes;
        assertEquals(
            mode != Mode.PROMISED && event == Mode.Event.ANCHORED, starts, mode + " " + event);
        assertTrue(
            mode.after(event) != Mode.PUSHED || mode == Mode.PUSHED || mode == Mode.PROMISED);
      }
    }
  }

  @Test
  void thePromiseLastsItsStepsAndThenOnlyUntilALimitBreaksDoesThePlan() {
    Supervisor supervisor = anchored();
    for (int step = 1; step < 3; step++) {
      supervisor.observe(BLOCKS.scaled(2.1), BLOCKS.scaled(0.4), true, true);
      assertTrue(supervisor.isGuaranteed());
      supervisor.endStep(true);
    }
    supervisor.observe(ZERO, ZERO, true, true);
    assertEquals(Mode.LAPSED, supervisor.mode());
    supervisor.observe(BLOCKS.scaled(2.1), BLOCKS.scaled(0.4), true, true);
    assertEquals(Mode.IDLE, supervisor.mode());
    assertEquals(3, supervisor.monitor().steps());
    assertEquals(2, supervisor.monitor().exits());
  }

  @Test
  void aNominalStateInsideTheMarginEndsThePromise() {
    // Under deadbeat feedback each error is one step's noise, so the margin is √(0.01/0.25) = 0.2.
    Supervisor supervisor = anchored();
    supervisor.confirm(BLOCKS.scaled(1.79));
    assertTrue(supervisor.isGuaranteed());
    supervisor.confirm(BLOCKS.scaled(1.81));
    assertEquals(Mode.IDLE, supervisor.mode());
  }

  @Test
  void anOutlierDropsThePlanAndALostMeasurementOnlyThePromise() {
    Supervisor pushed = anchored();
    pushed.observe(BLOCKS.scaled(30), BLOCKS.scaled(30), true, true);
    assertEquals(Mode.IDLE, pushed.mode());
    Supervisor blind = anchored();
    blind.endStep(false);
    assertEquals(Mode.LAPSED, blind.mode());
  }

  @Test
  void underCorrelatedNoiseTheClockOffersAMomentOnceALifetime() {
    TubeClock clock = new TubeClock(OptionalInt.of(3), false);
    for (int step = 0; step < 10; step++) {
      assertEquals(step % 3 == 0, clock.canPromiseNow());
      clock.tick();
    }
  }
}
