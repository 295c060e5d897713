package org.satmpc.opcua;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.eclipse.milo.opcua.sdk.server.nodes.filters.AttributeFilters;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.Matrix;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.host.SafeController;
import org.satmpc.model.Progress;
import org.satmpc.problem.LinkFile;
import org.satmpc.problem.OpcUaLink;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.study.Study;
import org.satmpc.tube.Tube;

/**
 * The plant is x⁺ = 0.5x + 0.5(u − 2), with a load that the model lacks. Its faults are scripted by
 * the heartbeat, not by the clock.
 */
@Timeout(60)
abstract class LoopOnPlc {
  static final ProblemSpec PROBLEM =
      ProblemFile.parse(
"""
plant: {A: 0.5, B: 0.5, dt: 0.02, states: [level], inputs: [valve]}
noise: {covariance: 0.01}
sensors: {covariance: 0.01}
disturbances: {unmeasured: {at: inputs, drift: 0.01}}
limits: {input: {min: 0.1, max: 20.1, rate: 2.5}, state: {max: 30}, violation: 0.1}
tube: {steps: 1000}
controller: {setpoint: 5}
""",
          Path.of("p.yaml"));
  static final Tube TUBE = PROBLEM.tube().compute();
  static Plc.Identity identity;

  @TempDir Path folder;
  ProblemSpec problem = PROBLEM;
  Tube tube = TUBE;
  int port;
  volatile Plc plc;
  volatile double level = 3;
  volatile IntConsumer script = beat -> {};
  final List<Double> inputs = new CopyOnWriteArrayList<>();
  final List<Boolean> claims = new CopyOnWriteArrayList<>();
  ControlLoop loop;
  String tags =
"""
measurements: [@level]
inputs: [@valve]
setpoint: [@wanted]
enable: @on
guaranteed: @ok
heartbeat: @beat
""";

  @BeforeAll
  static void makeIdentity() throws Exception {
    identity = Plc.Identity.fresh();
  }

  @BeforeEach
  void findPort() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
  }

  @AfterEach
  void stopServer() {
    if (plc != null) {
      plc.close();
    }
  }

  void serve(Object valve) throws Exception {
    serve(valve, identity, Plc.Rules.LAX);
  }

  void serve(Object valve, Plc.Identity own, Plc.Rules rules) throws Exception {
    plc =
        new Plc(
            port,
            own,
            rules,
            Map.of(
                "level",
                level,
                "valve",
                valve,
                "wanted",
                5f,
                "on",
                true,
                "why",
                (short) -1,
                "many",
                new Double[] {1.0, 2.0, 3.0},
                "many[1]",
                4.0,
                "grid",
                Matrix.ofFloat(new Float[][] {{1f, 2f, 3f}, {4f, 5f, 6f}}),
                "ok",
                false,
                "beat",
                UShort.valueOf(0)));
    plc.listen(
        () -> {
          inputs.add(plc.get("valve"));
          claims.add(plc.get("ok") == 1);
          level = 0.5 * level + 0.5 * (plc.get("valve") - 2);
          plc.set("level", level);
          script.accept(inputs.size());
        });
  }

  /** Answers the reads of the level from a script, by the cycle, which counts from 0. */
  void levelIs(IntFunction<DataValue> reading) {
    // The first read is that of the connection.
    AtomicInteger cycle = new AtomicInteger(-1);
    plc.tag("level")
        .getFilterChain()
        .addLast(AttributeFilters.getValue(context -> reading.apply(cycle.getAndIncrement())));
  }

  /** Runs the loop, and returns what it told the operator. */
  String warningsOf(Executable work) {
    PrintStream before = System.err;
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    System.setErr(new PrintStream(said, true, StandardCharsets.UTF_8));
    try {
      assertDoesNotThrow(work);
    } finally {
      System.setErr(before);
    }
    return said.toString(StandardCharsets.UTF_8);
  }

  String refusal(String keys, String password) {
    return assertThrows(InvalidProblemException.class, () -> run(keys, 1, password)).getMessage();
  }

  static void assertSays(String text, String... parts) {
    for (String part : parts) {
      assertTrue(text.contains(part), text);
    }
  }

  ControlLoop.Counts run(String keys, long cycles, String password) throws Exception {
    OpcUaLink link =
        LinkFile.read(
            Files.writeString(
                folder.resolve("link.yaml"),
                "endpoint: opc.tcp://127.0.0.1:"
                    + port
                    + "\n"
                    + (tags + keys).replace("@", "ns=2;s=")),
            problem);
    loop =
        new ControlLoop(
            link,
            problem,
            new SafeController(
                Study.prepare("stochastic-mpc", problem, tube, Progress.NONE).get(),
                problem.plant(),
                problem.limits()),
            Map.of("SATMPC_OPCUA_PASSWORD", password));
    return loop.run(cycles);
  }

  ControlLoop.Counts run(long cycles) throws Exception {
    return run("security: none\nlog: log.csv", cycles, "");
  }

  void assertWithinLimits() {
    IntStream.range(1, inputs.size())
        .forEach(
            k ->
                assertTrue(
                    inputs.get(k) >= 0.1
                        && inputs.get(k) <= 20.1
                        && Math.abs(inputs.get(k) - inputs.get(k - 1)) <= 2.5,
                    inputs.toString()));
  }
}
