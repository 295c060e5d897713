package org.satmpc.opcua;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.junit.jupiter.api.Test;
import org.satmpc.problem.ProblemFile;

/** Limits, prices and zones from tags, and inputs that take only some values. */
class AdjustedLoopTest extends LoopOnPlc {
  private static final String OPEN = "security: none\n";

  private void control(String input, String controller) {
    problem =
        ProblemFile.parse(
            """
            plant: {A: 0.5, B: 0.5, dt: 0.005, states: [level], inputs: [valve]}
            noise: {covariance: 0.01}
            sensors: {covariance: 0.01}
            disturbances: {unmeasured: {at: inputs, drift: 0.01}}
            limits: {input: {%s}, state: {max: 30}, violation: 0.1}
            tube: {method: gaussian}
            controller: {%s}
            """
                .formatted(input, controller),
            Path.of("p.yaml"));
    tube = problem.tube().compute();
    tags = tags.replace("setpoint: [@wanted]\n", "");
  }

  @Test
  void aMovedLimitHoldsOnAWholeNumberedTagAndOutlastsBadAndContradictoryReadings()
      throws Exception {
    serve((short) 7);
    plc.set("many[1]", 99.0);
    script =
        beat -> {
          switch (beat) {
            case 3 -> plc.set("many[1]", 2.7);
            case 6 ->
                plc.tag("many[1]")
                    .setValue(
                        new DataValue(
                            new Variant(99.0), new StatusCode(StatusCodes.Bad_SensorFailure)));
            case 9 -> plc.set("many[1]", 0.5);
            case 12 -> plc.set("many[1]", 99.0);
            default -> {}
          }
        };
    run(OPEN + "inputMin: ['@many[0]']\ninputMax: ['@many[1]']\nprice: [null]", 16, "");
    assertTrue(inputs.get(2) > 5 && inputs.get(15) > 5, inputs.toString());
    assertEquals(Set.of(2.0), Set.copyOf(inputs.subList(3, 12)));
  }

  @Test
  void aZoneFollowsItsTags() throws Exception {
    control("min: 0, max: 20", "zone: {min: 1, max: 2}, R: 1e-4");
    serve(5.0);
    plc.set("many[1]", 6.0);
    run(OPEN + "zoneMin: [@wanted]\nzoneMax: ['@many[1]']", 40, "");
    assertEquals(5, level, 0.05);
  }

  @Test
  void aPriceFollowsItsTag() throws Exception {
    control("min: 0, max: 20", "setpoint: 5");
    serve(7.0);
    plc.set("wanted", 0f);
    script = beat -> plc.set("wanted", beat < 30 ? 0f : 1000f);
    run(OPEN + "price: [@wanted]", 40, "");
    assertEquals(7, inputs.get(29), 0.05);
    assertTrue(inputs.get(39) < 1, inputs.toString());
  }

  @Test
  void aRelayRunsOnABooleanTagWithTheRightMean() throws Exception {
    control("min: 0, max: 1, values: [[0, 1]]", "setpoint: -1.7");
    level = -1.7;
    serve(false);
    run(OPEN, 80, "");
    assertEquals(0.3, inputs.subList(30, 80).stream().mapToDouble(on -> on).sum() / 50, 0.06);
  }

  @Test
  void aTagThatCannotHoldTheValuesAndAZoneThatIsNotDeclaredAreRefused() throws Exception {
    control("min: 0, max: 1, values: [[0, 0.5, 1]]", "");
    serve((short) 0);
    assertSays(refusal(OPEN, ""), "ns=2;s=valve", "INT16", "the value 0.5");
    assertSays(
        refusal(OPEN + "zoneMax: [@wanted]\nprice: [@wanted, null]", ""),
        "zoneMax has a tag for level, which has no zone",
        "price has 2 entries");
    assertEquals(List.of(), inputs);
  }
}
