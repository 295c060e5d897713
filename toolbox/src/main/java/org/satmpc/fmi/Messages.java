package org.satmpc.fmi;

import com.sun.jna.Callback;
import com.sun.jna.Pointer;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The warnings and errors that an instance has logged, in order, since the first has the cause. */
public final class Messages {
  private static final int WARNING = 1;
  private static final int MOST_KEPT = 8;
  private static final int MOST_BYTES = 2000;

  /** FMI 2 names a variable as #r12#, and writes ## for #. */
  private static final Pattern REFERENCE = Pattern.compile("#(?:([ribs])(\\d{1,10}))?#");

  /** It must be reachable for as long as the instance may call it. */
  final Callback logger;

  private final Description description;
  private final Map<String, Integer> statuses = new LinkedHashMap<>();
  private String last = "";
  private volatile boolean newCall;

  /** The logger of FMI 2, with room for the arguments of its format: see {@link Printf}. */
  public interface Log2 extends Callback {
    void log(
        Pointer environment,
        Pointer instance,
        int status,
        Pointer category,
        @Nullable Pointer message,
        double d0,
        double d1,
        double d2,
        double d3,
        double d4,
        double d5,
        double d6,
        double d7,
        long w0,
        long w1,
        long w2,
        long w3,
        long w4,
        long w5,
        long w6,
        long w7,
        long w8,
        long w9);
  }

  /** The logger of FMI 3. */
  public interface Log3 extends Callback {
    void log(Pointer environment, int status, Pointer category, @Nullable Pointer message);
  }

  Messages(Description description) {
    this.description = description;
    Log2 second =
        (environment,
            instance,
            status,
            category,
            message,
            d0,
            d1,
            d2,
            d3,
            d4,
            d5,
            d6,
            d7,
            w0,
            w1,
            w2,
            w3,
            w4,
            w5,
            w6,
            w7,
            w8,
            w9) -> {
          if (status >= WARNING && message != null) {
            double[] doubles = {d0, d1, d2, d3, d4, d5, d6, d7};
            long[] longs = {w0, w1, w2, w3, w4, w5, w6, w7, w8, w9};
            note(status, named(Printf.format(text(message, MOST_BYTES), doubles, longs)));
          }
        };
    Log3 third =
        (environment, status, category, message) -> {
          if (status >= WARNING && message != null) {
            note(status, text(message, MOST_BYTES));
          }
        };
    logger = description.version == 2 ? second : third;
  }

  /** Reads a C string, which is UTF-8 whatever the locale, up to some bytes. */
  static String text(Pointer string, int most) {
    int length = 0;
    while (length < Math.min(most, MOST_BYTES) && string.getByte(length) != 0) {
      length++;
    }
    return new String(string.getByteArray(0, length), StandardCharsets.UTF_8);
  }

  private String named(String message) {
    return REFERENCE
        .matcher(message)
        .replaceAll(
            found ->
                found.group(1) == null
                    ? "#"
                    : Matcher.quoteReplacement(
                        description
                            .nameOf(found.group(1), (int) Long.parseLong(found.group(2)))
                            .orElse(found.group())));
  }

  /** Marks the start of a call. The warnings of earlier ones give way to what it logs. */
  void beginCall() {
    newCall = true;
  }

  private synchronized void note(int status, String message) {
    if (newCall) {
      statuses.values().removeIf(kept -> kept == WARNING);
      last = "";
      newCall = false;
    }
    String line = message.replaceAll("[\\p{Cc}\\s]+", " ").strip();
    if (statuses.size() < MOST_KEPT || statuses.containsKey(line)) {
      statuses.merge(line, status, Math::max);
    } else {
      last = line;
    }
  }

  /** Returns what to add to the report of a failure. */
  synchronized String said() {
    return statuses.isEmpty()
        ? ""
        : " It says: "
            + String.join(" | ", statuses.keySet())
            + (last.isEmpty() ? "" : " | ... | " + last);
  }
}
