package org.satmpc.opcua;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WatchdogTest extends LoopOnPlc {
  private static final DataValue BROKEN = new DataValue(StatusCodes.Bad_SensorFailure);

  @Test
  void withNoGoodReadingThereIsNoInputAndNoHeartbeat() throws Exception {
    serve(5f);
    plc.set("ok", true);
    levelIs(cycle -> BROKEN);
    List<Double> reasons = new CopyOnWriteArrayList<>();
    plc.tag("why").addAttributeObserver((node, attribute, value) -> reasons.add(plc.get("why")));
    String said =
        warningsOf(
            () -> {
              ControlLoop.Counts counts = run("security: none\nreason: @why", 10, "");
              assertEquals(10, counts.handedOver());
              assertEquals(
                  Map.of("ns=2;s=level", "its status is Bad_SensorFailure"), counts.faults());
            });
    assertEquals(List.of(5.0, 0.0, 0.0), Stream.of("valve", "beat", "ok").map(plc::get).toList());
    assertEquals(Collections.nCopies(10, 2.0), reasons.subList(0, 10));
    assertSays(said, "ns=2;s=level has had no good reading yet: its status is Bad_SensorFailure");
    assertEquals(1, said.lines().filter(line -> line.contains("is lost")).count(), said);
  }

  @Test
  void aLongOutageHandsOverAndTheLoopComesBackFromWhereThePlcLeftTheInput() throws Exception {
    serve(5f);
    List<Double> beats = new CopyOnWriteArrayList<>();
    List<Double> valves = new CopyOnWriteArrayList<>();
    levelIs(
        cycle -> {
          if (cycle == 20) {
            plc.set("valve", 15f);
          }
          if (cycle >= 0) {
            beats.add(plc.get("beat"));
            valves.add(plc.get("valve"));
          }
          return cycle < 3 || (cycle >= 10 && cycle < 25)
              ? BROKEN
              : new DataValue(new Variant(level));
        });
    String said = warningsOf(() -> run("security: none\nmaxOutage: 0.11", 30, ""));
    assertEquals(List.of(0.0, 0.0, 0.0, 0.0, 1.0), beats.subList(0, 5));
    assertEquals(Set.of(5.0), Set.copyOf(valves.subList(0, 4)));
    assertEquals(1, Set.copyOf(beats.subList(15, 26)).size(), beats.toString());
    assertEquals(Set.of(15.0), Set.copyOf(valves.subList(20, 26)));
    assertEquals(beats.get(25) + 1, beats.get(26));
    assertTrue(valves.get(26) < 15 && valves.get(26) >= 12.5, valves.toString());
    assertSays(said, "ns=2;s=level has been lost for over maxOutage, 0.11 s", "takes up control");
  }

  @Test
  void aShortOutageIsRiddenOut() throws Exception {
    serve(5f);
    levelIs(cycle -> cycle >= 2 && cycle < 6 ? BROKEN : new DataValue(new Variant(level)));
    ControlLoop.Counts counts = run(10);
    assertEquals(List.of(4L, 0L), List.of(counts.lostMeasurements(), counts.handedOver()));
    assertEquals(10, plc.get("beat"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"on", "valve"})
  void anotherTagThatKeepsTheLoopFromActingStopsTheHeartbeatToo(String tag) throws Exception {
    serve(5f);
    plc.tag(tag).setValue(BROKEN);
    assertSays(warningsOf(() -> run(5)), "ns=2;s=" + tag + " is lost: its status is Bad_Sensor");
    assertEquals(0, plc.get("beat"));
  }

  @Test
  void marginsThatDoNotAdaptHaveTheScale1() throws Exception {
    serve(5f);
    run("security: none\nmarginScale: @why", 2, "");
    assertEquals(1, plc.get("why"));
  }
}
