package org.satmpc.toolbox;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.satmpc.opcua.ControlLoop;

/** A controller that reads and writes the tags of an OPC UA server. It runs once. */
public final class OpcUaLoop {
  private final ControlLoop loop;
  private volatile Map<String, String> faults = Map.of();

  OpcUaLoop(ControlLoop loop) {
    this.loop = loop;
  }

  /**
   * Runs on the calling thread, and returns the counts that {@code satmpc control} prints, by their
   * names.
   *
   * @param cycles the most cycles to run; {@link Long#MAX_VALUE} to go on until it is stopped
   * @throws org.satmpc.error.InvalidProblemException if the first connection fails
   */
  public Map<String, Long> run(long cycles) throws InterruptedException {
    ControlLoop.Counts counts = loop.run(cycles);
    Map<String, Long> named = new LinkedHashMap<>();
    named.put("cycles", counts.cycles());
    named.put("overruns", counts.overruns());
    named.put("offline", counts.offline());
    named.put("lostMeasurements", counts.lostMeasurements());
    named.put("refusedWrites", counts.refusedWrites());
    named.put("guaranteed", counts.guaranteed());
    named.put("handedOver", counts.handedOver());
    faults = counts.faults();
    return named;
  }

  /** Returns the last fault of each tag that had one, after a run. */
  public Map<String, String> faults() {
    return Collections.unmodifiableMap(faults);
  }

  /** Ends the loop after the present cycle. Any thread may call it. */
  public void stop() {
    loop.stop();
  }
}
