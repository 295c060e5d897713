package org.satmpc.model;

/** Hears how far long work has come, on the thread that started it. */
@FunctionalInterface
public interface Progress {
  /** Ignores every report. */
  Progress NONE = (task, fraction) -> {};

  /**
   * Reports that a fraction, from 0 to 1, of the named task is done.
   *
   * @param task a few words for the user, such as "Simulating"
   * @param fraction the share done of that task, not of the whole work
   */
  void report(String task, double fraction);
}
