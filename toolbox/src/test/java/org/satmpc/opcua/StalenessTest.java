package org.satmpc.opcua;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.problem.LinkFile;

class StalenessTest extends LoopOnPlc {
  private static final Instant START = Instant.parse("2020-01-01T00:00:00Z");
  private static final int HOUR = 3600;

  private static Sample sample(int now, double value, int source, int server) {
    return new Sample(
        value,
        Optional.empty(),
        Optional.of(START.plusSeconds(source)),
        Optional.of(START.plusSeconds(server)),
        START.plusSeconds(now));
  }

  private Staleness staleness(String keys) throws IOException {
    String link =
        "endpoint: opc.tcp://127.0.0.1\nsecurity: none\n" + tags.replace("@", "s=") + keys;
    return new Staleness(
        LinkFile.read(Files.writeString(folder.resolve("link.yaml"), link), PROBLEM));
  }

  /** Returns the seconds of a minute at which a tag is stale. */
  private List<Integer> stale(String keys, IntFunction<Sample> tag) throws IOException {
    Staleness staleness = staleness(keys);
    return IntStream.range(0, 60)
        .filter(now -> staleness.judge(tag.apply(now), now).isPresent())
        .boxed()
        .toList();
  }

  private static List<Integer> from(int second) {
    return IntStream.range(second, 60).boxed().toList();
  }

  @Test
  void aSteadyTagIsGoodHoweverTheServerRenewsItsStamp() throws IOException {
    assertEquals(List.of(), stale("", t -> sample(t, 1, -HOUR, t)));
    assertEquals(List.of(), stale("", t -> sample(t, 1, -HOUR, -HOUR)));
    assertEquals(List.of(), stale("", t -> sample(t, 1, -HOUR, t / 10 * 10)));
  }

  @Test
  void aLiveSourceIsGoodWhateverItsClock() throws IOException {
    assertEquals(List.of(), stale("", t -> sample(t, t, t - HOUR, t)));
    assertEquals(List.of(), stale("", t -> sample(t, t, t - HOUR, t - HOUR)));
    assertEquals(List.of(0), stale("", t -> sample(t, t, t + HOUR, t)));
    assertEquals(List.of(30), stale("", t -> sample(t, t, t < 30 ? t : t - HOUR, t)));
  }

  @Test
  void aFrozenTagStampedAheadIsStaleEvenOnceTheClockHasCaughtUp() throws IOException {
    assertEquals(from(0), stale("", t -> sample(t, 1, HOUR, t)));
    assertEquals(from(0), stale("", t -> sample(t, 1, 20, t)));
    assertEquals(from(16), stale("", t -> sample(t, 1, t < 10 ? t : HOUR, t)));
  }

  @Test
  void aTagThatTheServerStopsConfirmingIsStale() throws IOException {
    assertEquals(from(16), stale("", t -> sample(t, 1, 0, Math.min(t, 10))));
  }

  @Test
  void maxAgeIsTheAgeOfTheSourcesStamp() throws IOException {
    assertEquals(from(21), stale("maxAge: 20", t -> sample(t, 1, 0, t)));
    assertEquals(from(0), stale("maxAge: 20", t -> sample(t, t, t - HOUR, t)));
    assertEquals(from(21), stale("maxAge: 20", t -> sample(t, 1, HOUR, t)));
    assertEquals(List.of(), stale("maxAge: 20", t -> sample(t, 1, t, t)));
    assertEquals(List.of(), stale("maxAge: inf", t -> sample(t, 1, HOUR, Math.min(t, 10))));
  }

  @Test
  void frozenAfterGoesByTheValueAlone() throws IOException {
    assertEquals(from(31), stale("frozenAfter: 20", t -> sample(t, Math.min(t, 10), t, t)));
    assertSays(refusal("security: none\nfrozenAfter: 0", ""), "frozenAfter is 0");
  }

  @Test
  void aTagWithNoSignOfLifeIsInDoubt() throws IOException {
    Staleness staleness = staleness("");
    assertEquals(Optional.empty(), staleness.judge(sample(0, 1, 0, 0), 0));
    assertFalse(staleness.isInDoubt(0));
    assertEquals(Optional.empty(), staleness.judge(sample(6, 1, 0, 0), 6));
    assertTrue(staleness.isInDoubt(6));
  }

  @org.junit.jupiter.api.Tag("survey")
  @ParameterizedTest
  @CsvSource({"-3600, false, 0", "-3600, true, 0", "3600, false, 5", "3600, true, 1"})
  void onAServer(int offset, boolean live, long lost) throws Exception {
    serve(5f);
    Instant first = Instant.now().plusSeconds(offset);
    levelIs(
        cycle ->
            new DataValue(
                new Variant(live ? level : 3.0),
                StatusCode.GOOD,
                new DateTime(first.plusMillis(live ? 20L * cycle : 0)),
                DateTime.now()));
    ControlLoop.Counts counts = run(5);
    assertEquals(lost, counts.lostMeasurements());
    assertEquals(5 - lost, inputs.size());
  }
}
