package org.satmpc.opcua;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.host.SafeController;
import org.satmpc.linalg.Vec;
import org.satmpc.problem.OpcUaLink;
import org.satmpc.problem.ProblemSpec;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs cycles at fixed times, counted from the first, so that the loop does not drift. One that is
 * late is skipped.
 */
public final class ControlLoop {
  private static final Logger LOG = LoggerFactory.getLogger(ControlLoop.class);
  private static final long RETRY_NANOS = 250_000_000;

  private final OpcUaLink link;
  private final ProblemSpec problem;
  private final Credentials credentials;
  private final Cycle cycle;
  private final Watchdog watchdog;
  private final CountDownLatch stop = new CountDownLatch(1);
  private final Set<String> warned = new HashSet<>();

  private @Nullable Connection connection;

  /** For the types of the latest connection, which another thread may have opened. */
  private volatile @Nullable Rounding rounding;

  private CompletableFuture<Optional<Connection>> attempt =
      CompletableFuture.completedFuture(Optional.empty());
  private long nextAttempt;
  private long lastTick = -1;
  private boolean blind;
  private long overruns;
  private long offline;
  private long lostMeasurements;
  private long refusedWrites;
  private long guaranteed;
  private long handedOver;

  /**
   * Counts of cycles, but for the overruns: the times at which none could start, since the last was
   * still running.
   *
   * @param handedOver the cycles that wrote no input and no heartbeat, for want of readings
   * @param faults each tag whose reading was ever lost, with the last reason
   */
  public record Counts(
      long cycles,
      long overruns,
      long offline,
      long lostMeasurements,
      long refusedWrites,
      long guaranteed,
      long handedOver,
      Map<String, String> faults) {}

  public ControlLoop(
      OpcUaLink link, ProblemSpec problem, SafeController safe, Map<String, String> environment) {
    this.link = link;
    this.problem = problem;
    credentials = new Credentials(link, environment);
    cycle = new Cycle(link, problem, safe);
    watchdog = new Watchdog(link);
  }

  /** Ends the loop after the present cycle. Any thread may call it. */
  public void stop() {
    stop.countDown();
  }

  /** Runs some cycles, or until it is stopped. Only the first connection must succeed. */
  public Counts run(long cycles) throws InterruptedException {
    try {
      Connection first = connect();
      connection = first;
      warnOfRounding(first);
    } catch (Connection.Lost lost) {
      throw new InvalidProblemException(
          "Cannot connect to " + link.endpoint() + ": " + lost.getMessage());
    }
    long period = Math.round(link.period() * 1e9);
    long done = 0;
    try (CycleLog log = new CycleLog(link.log(), problem)) {
      long start = System.nanoTime();
      nextAttempt = start;
      for (long tick = 0;
          done < cycles
              && !stop.await(start + tick * period - System.nanoTime(), TimeUnit.NANOSECONDS);
          done++) {
        runCycle(tick, log);
        // A cycle may start up to half a period late.
        long next = Math.max(tick + 1, (System.nanoTime() - start + period / 2) / period);
        overruns += next - tick - 1;
        tick = next;
      }
    } finally {
      end();
    }
    return new Counts(
        done,
        overruns,
        offline,
        lostMeasurements,
        refusedWrites,
        guaranteed,
        handedOver,
        watchdog.faults());
  }

  private void warnOfRounding(Connection session) {
    List<String> tags = link.tags(OpcUaLink.Role.INPUTS);
    double[][] values = problem.limits().inputValues();
    for (int i = 0; i < values.length; i++) {
      if (values[i].length == 0 && session.type(tags.get(i)).isWhole()) {
        LOG.warn(
            "{} holds whole numbers, so its input is rounded, which can cost the promise near a"
                + " limit. List them in limits.input.values to have the controller choose.",
            tags.get(i));
      }
    }
  }

  private Connection connect() throws Connection.Lost {
    Connection fresh = Connection.open(link, credentials);
    try {
      List<String> tags = link.tags(OpcUaLink.Role.INPUTS);
      rounding = new Rounding(problem.limits(), tags, tags.stream().map(fresh::type).toList());
    } catch (InvalidProblemException wrong) {
      fresh.close();
      throw wrong;
    }
    return fresh;
  }

  private void runCycle(long tick, CycleLog log) {
    Connection session = connection != null ? connection : reconnected();
    if (session == null) {
      offline++;
      return;
    }
    try {
      Watchdog.Readings readings = watchdog.check(session.read(), tick * link.period());
      Cycle.Outcome outcome =
          cycle.run(
              readings,
              session::type,
              Objects.requireNonNull(rounding),
              tick - lastTick - 1,
              blind);
      outcome.warnings().forEach(this::warnOnce);
      lastTick = tick;
      blind = false;
      Map<String, String> refused = session.write(outcome.writes());
      refused.forEach(
          (tag, reason) -> warnOnce("The server refused to write " + tag + ": " + reason + "."));
      boolean inputRefused =
          link.tags(OpcUaLink.Role.INPUTS).stream().anyMatch(refused::containsKey);
      if (inputRefused) {
        cycle.refused();
        withdraw(session, outcome.guaranteed());
      }
      log.add(tick, readings, outcome);
      refusedWrites += refused.isEmpty() ? 0 : 1;
      lostMeasurements += Vec.isFinite(readings.of(OpcUaLink.Role.MEASUREMENTS)) ? 0 : 1;
      handedOver += outcome.able() ? 0 : 1;
      guaranteed += outcome.guaranteed() && !inputRefused ? 1 : 0;
    } catch (Connection.Lost lost) {
      LOG.warn("The connection is lost: {}. Reconnecting.", lost.getMessage());
      log.interrupt();
      connection = null;
      blind = true;
      offline++;
      attempt =
          CompletableFuture.supplyAsync(
              () -> {
                session.close();
                return Optional.empty();
              });
    }
  }

  /** Takes back a claim that stands on the server. */
  private void withdraw(Connection session, boolean claimed) throws Connection.Lost {
    Map<String, Double> writes = new LinkedHashMap<>();
    if (claimed) {
      link.tags(OpcUaLink.Role.GUARANTEED).forEach(tag -> writes.put(tag, 0.0));
      link.tags(OpcUaLink.Role.REASON)
          .forEach(
              tag -> writes.put(tag, (double) SafeController.code(SafeController.NOT_APPLIED)));
    }
    session.write(writes);
  }

  /** Tries on another thread, so that the loop keeps its time and can be stopped. */
  private @Nullable Connection reconnected() {
    if (!attempt.isDone()) {
      return null;
    }
    connection = attempt.join().orElse(null);
    attempt = CompletableFuture.completedFuture(Optional.empty());
    if (connection != null) {
      LOG.warn("Connected again.");
    } else if (System.nanoTime() - nextAttempt >= 0) {
      nextAttempt = System.nanoTime() + RETRY_NANOS;
      attempt =
          CompletableFuture.supplyAsync(
              () -> {
                try {
                  return Optional.of(connect());
                } catch (Connection.Lost | RuntimeException failure) {
                  warnOnce("Cannot connect yet: " + failure.getMessage());
                  return Optional.empty();
                }
              });
    }
    return connection;
  }

  private synchronized void warnOnce(String message) {
    if (warned.add(message)) {
      LOG.warn("{}", message);
    }
  }

  /** The inputs stay as they are. */
  private void end() {
    var unused = attempt.thenAccept(late -> late.ifPresent(Connection::close));
    try (Connection session = connection) {
      if (session != null) {
        withdraw(session, true);
      }
    } catch (Connection.Lost lost) {
      LOG.warn("The guaranteed tag could not be cleared: {}.", lost.getMessage());
    }
  }
}
