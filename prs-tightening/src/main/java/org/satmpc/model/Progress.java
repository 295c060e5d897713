package org.satmpc.model;

/** Hears how far long work has come, on the thread that started it. */
@FunctionalInterface
public interface Progress {
  /** Ignores every report. */
  Progress NONE = (task, fraction) -> {};

  /** Reports that a fraction, from 0 to 1, of the named task is done. */
  void report(String task, double fraction);
}
