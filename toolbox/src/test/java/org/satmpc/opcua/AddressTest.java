package org.satmpc.opcua;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.Matrix;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("survey")
class AddressTest extends LoopOnPlc {
  private Object value(String tag) {
    return plc.tag(tag).getValue().value().value();
  }

  private String firstReading() throws IOException {
    return Files.readAllLines(folder.resolve("log.csv")).get(1).split(",", -1)[1];
  }

  @ParameterizedTest
  @CsvSource({"many[0], 1.0", "many[2], 3.0", "many[1], 4.0", "'grid[1, 2]', 6.0"})
  void anElementIsReadUnlessANodeHasThatName(String tag, String reading) throws Exception {
    serve(5f);
    tags = tags.replace("@level", "'@" + tag + "'");
    run(1);
    assertEquals(reading, firstReading());
  }

  @Test
  void writingAnElementLeavesTheOthers() throws Exception {
    serve(5f);
    tags = tags.replace("@valve", "'@many[2]'").replace("@ok", "'@grid[1,0]'");
    assertEquals(0, run(1).refusedWrites());
    Double[] many = (Double[]) value("many");
    assertEquals(List.of(1.0, 2.0), List.of(many[0], many[1]));
    assertTrue(many[2] > 3 && many[2] <= 5.5, many[2].toString());
    assertArrayEquals(
        new Float[] {1f, 2f, 3f, 0f, 5f, 6f}, (Float[]) ((Matrix) value("grid")).getElements());
  }

  @org.junit.jupiter.api.Tag("survey")
  @Test
  void aWrongIndexIsRefusedWithTheRightOnes() throws Exception {
    serve(5f);
    Map.of(
            "many", "from [0] to [2]",
            "many[3]", "from [0] to [2]",
            "grid[1]", "from [0, 0] to [1, 2]",
            "level[0]", "not an array",
            "none[0]", "has no variable")
        .forEach(
            (tag, advice) ->
                assertSays(refusal("security: none\napplied: '@" + tag + "'", ""), tag, advice));
  }

  @ParameterizedTest
  @CsvSource({"1, true", "2, true", "2, false"})
  void requestsKeepToTheServersLimitsEvenIfItHidesThem(int most, boolean stated) throws Exception {
    serve(5f, identity, new Plc.Rules(most, true, 0));
    if (!stated) {
      Stream.of(
              NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead,
              NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerWrite)
          .map(id -> plc.node(id))
          .forEach(limit -> limit.setValue(new DataValue(new Variant(UInteger.MIN))));
    }
    tags = tags.replace("@level", "nsu=urn:satmpc:plc:tags;s=level");
    ControlLoop.Counts counts = run(4);
    assertEquals(0, counts.offline() + counts.refusedWrites() + counts.lostMeasurements());
    assertEquals("3.0", firstReading());
    assertEquals(4, inputs.size());
    assertTrue(inputs.get(0) != 5, "the input is written before the heartbeat");
  }
}
