package org.satmpc.opcua;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.log.Log;
import org.satmpc.log.LogOptions;
import org.satmpc.log.LogReader;

class ControlLoopTest extends LoopOnPlc {
  @Test
  void theLoopSettlesWithAPromiseClearsItAtTheEndAndLogsForFit() throws Exception {
    serve(5f);
    assertEquals(120, run(120).cycles());
    assertEquals(5, level, 1e-3);
    assertTrue(claims.subList(60, 120).contains(true));
    assertEquals(0, plc.get("ok"));
    assertEquals(120, plc.get("beat"));
    assertWithinLimits();
    Log log =
        LogReader.read(
            folder.resolve("log.csv"),
            PROBLEM.readingNames(),
            PROBLEM.plant().inputNames(),
            List.of(),
            new LogOptions(Map.of(), OptionalDouble.empty(), PROBLEM.dt(), Optional.empty()));
    assertEquals(3, log.readings()[0][0]);
    assertEquals(inputs.get(0), log.drives()[0][0]);
  }

  @Tag("survey")
  @Test
  void badAndStaleValuesAreLostMeasurements() throws Exception {
    serve(5f);
    script =
        beat -> {
          if (beat == 60) {
            plc.tag("level")
                .setValue(
                    new DataValue(
                        new Variant(99.0), new StatusCode(StatusCodes.Bad_SensorFailure)));
          }
          if (beat == 61) {
            plc.tag("level")
                .setValue(
                    new DataValue(
                        new Variant(99.0),
                        StatusCode.GOOD,
                        new DateTime(Instant.now().minusSeconds(60))));
          }
        };
    assertEquals(2, run(64).lostMeasurements());
    assertEquals(List.of(false, false), claims.subList(60, 62));
    assertEquals(7, inputs.get(61), 0.01);
  }

  @Test
  void whileDisabledItWritesNoInputAndThenTakesOverWithNoBump() throws Exception {
    serve(7f);
    plc.set("on", false);
    script = beat -> plc.set("on", beat >= 60);
    run(70);
    assertEquals(Set.of(7.0), Set.copyOf(inputs.subList(0, 60)));
    assertFalse(claims.subList(0, 60).contains(true));
    assertEquals(7, inputs.get(60), 0.01);
  }

  @Test
  void aRefusedWriteIsCountedAndCarriesNoPromise() throws Exception {
    serve(7f);
    script =
        beat -> {
          if (beat == 60) {
            plc.tag("valve").setAccessLevel(AccessLevel.toValue(AccessLevel.READ_ONLY));
            plc.set("wanted", 9f);
          }
        };
    assertEquals(10, run(70).refusedWrites());
    assertFalse(claims.subList(61, 70).contains(true));
  }

  @Test
  @Tag("survey")
  void afterARestartItResumesWithNoBump() throws Exception {
    serve(5f);
    List<CompletableFuture<Void>> restarts = new CopyOnWriteArrayList<>();
    script =
        beat -> {
          if (beat == 60) {
            restarts.add(
                CompletableFuture.runAsync(
                    () ->
                        assertDoesNotThrow(
                            () -> {
                              plc.close();
                              serve((float) plc.get("valve"));
                            }),
                    work -> new Thread(work).start()));
          }
          if (beat == 160) {
            loop.stop();
          }
        };
    ControlLoop.Counts counts = run(2000);
    restarts.get(0).join();
    assertTrue(counts.offline() > 0 && inputs.size() >= 160);
    assertTrue(
        inputs.subList(55, 160).stream().allMatch(input -> Math.abs(input - 7) < 0.01),
        inputs.toString());
    assertTrue(claims.subList(120, 160).contains(true));
  }

  @Test
  void aWholeNumberedTagStaysWithinTheLimitsAndTheRate() throws Exception {
    serve((short) 5);
    script = beat -> plc.set("wanted", beat < 20 ? -50f : 50f);
    run(50);
    assertWithinLimits();
    assertTrue(Collections.min(inputs) < 4 && Collections.max(inputs) > 15);
  }

  @Test
  @Tag("survey")
  void onlyANamedCertificateIsTrustedAndNoPasswordIsShown() throws Exception {
    serve(5f);
    Files.write(folder.resolve("right.der"), identity.certificate().getEncoded());
    Files.write(folder.resolve("other.der"), Plc.Identity.fresh().certificate().getEncoded());
    assertTrue(
        assertThrows(InvalidProblemException.class, () -> run("", 1, ""))
            .getMessage()
            .contains("trust is missing"));
    assertTrue(
        assertThrows(InvalidProblemException.class, () -> run("trust: other.der", 1, ""))
            .getMessage()
            .contains("not trusted"));
    String refusal =
        assertThrows(
                InvalidProblemException.class,
                () -> run("trust: right.der\nusername: operator", 1, "wrong-secret"))
            .getMessage();
    assertTrue(refusal.contains("Cannot connect") && !refusal.contains("secret"), refusal);
    assertTrue(
        assertThrows(
                InvalidProblemException.class,
                () -> run("security: none\napplied: [@nowhere]", 1, ""))
            .getMessage()
            .contains("ns=2;s=nowhere"));
    assertEquals(List.of(), inputs);
    run("trust: right.der\nusername: operator", 3, "right-secret");
    assertEquals(3, inputs.size());
  }

  @ParameterizedTest
  @CsvSource({
    "FLOAT, 0.1, 0, 0.1, 0.09999999403953552",
    "INT16, 0.2, 0.2, 9, 1",
    "BYTE, 300, -5, 999, 255",
    "UINT32, -3, -5, 5, 0",
    "INT32, 0.5, 0.2, 0.8, NaN"
  })
  void roundingStaysInsideTheRange(
      TagType type, double value, double low, double high, double rounded) {
    assertEquals(rounded, type.nearest(value, low, high));
  }
}
