package org.satmpc.cli;

import java.util.concurrent.TimeUnit;
import org.satmpc.model.Progress;

/**
 * Shows long work on the error stream: on a terminal as one line that is redrawn and then erased,
 * elsewhere as a line now and then.
 */
final class ProgressLine implements Progress, AutoCloseable {
  private static final long TERMINAL_MILLIS = 200;
  private static final long LOG_MILLIS = 5000;

  private final Streams streams;
  private final java.util.Timer timer = new java.util.Timer("progress", true);
  private final long start = System.nanoTime();
  private String text = "";
  private boolean drawn;

  ProgressLine(Streams streams) {
    this.streams = streams;
    long period = streams.terminal() ? TERMINAL_MILLIS : LOG_MILLIS;
    timer.schedule(
        new java.util.TimerTask() {
          @Override
          public void run() {
            draw();
          }
        },
        period,
        period);
  }

  @Override
  public synchronized void report(String task, double fraction) {
    if (fraction >= 1) {
      clear();
    } else {
      text = task + (fraction > 0 ? ": " + (int) (100 * fraction) + "%" : "");
    }
  }

  private synchronized void draw() {
    if (!text.isEmpty()) {
      String line = text + " (" + TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start) + " s)";
      // The cursor returns to the start, so that a warning overwrites the line.
      streams.err().print(streams.terminal() ? line + "\033[K\r" : line + "\n");
      streams.err().flush();
      drawn = streams.terminal();
    }
  }

  private void clear() {
    text = "";
    if (drawn) {
      streams.err().print("\033[K");
      streams.err().flush();
      drawn = false;
    }
  }

  @Override
  public synchronized void close() {
    timer.cancel();
    clear();
  }
}
