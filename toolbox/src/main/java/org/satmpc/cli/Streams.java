package org.satmpc.cli;

import java.io.InputStream;
import java.io.PrintStream;
import org.satmpc.check.Checks;

/**
 * Where a command reads and writes.
 *
 * @param terminal whether a person is watching the error stream
 */
record Streams(InputStream in, PrintStream out, PrintStream err, boolean terminal) {
  @SuppressWarnings("SystemConsoleNull") // Where a console always exists, progress is merely shown.
  static boolean hasConsole() {
    return System.console() != null;
  }

  /** Prints a result. */
  void print(String text) {
    out.print(text);
    Checks.require(!out.checkError(), "Cannot write to standard output.");
  }
}
