package org.satmpc.fmi;

import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.util.Arrays;
import java.util.Locale;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.satmpc.text.Text;

/**
 * Fills in the format of an FMI 2 message. A callback cannot be variadic, so the logger declares
 * every register and some stack slots as arguments, and this picks from them as va_arg would.
 */
final class Printf {
  /** The flag ' ' is left out, so that "5% slower" is not taken to ask for a string. */
  private static final Pattern CONVERSION =
      Pattern.compile(
          "%[-+#0]*(\\*|\\d*)(?:\\.(\\*|\\d{0,4}))?(hh?|ll?|[jztL]|I64)?([diuoxXcspnfFeEgGaA%])");

  private static final int FIRST_PAGE = 4096;

  private final double[] reals;
  private final long[] words;
  private final int registers;
  private int nextReal;
  private int nextRegister;
  private int nextSlot;

  /** Takes what arrived as 8 doubles and then as longs, after five fixed arguments. */
  private Printf(double[] doubles, long[] longs) {
    if (Platform.isWindows() && Platform.isIntel()) {
      // Every argument after the fourth has a slot.
      reals = new double[0];
      words =
          LongStream.concat(
                  Arrays.stream(doubles).mapToLong(Double::doubleToRawLongBits),
                  Arrays.stream(longs))
              .toArray();
      registers = 0;
    } else if (Platform.isMac() && Platform.isARM()) {
      // Variadic arguments pass over the registers that are left.
      reals = new double[0];
      words = Arrays.copyOfRange(longs, 3, longs.length);
      registers = 0;
    } else {
      reals = doubles;
      words = longs;
      registers = Platform.isARM() ? 3 : 1;
    }
    nextSlot = registers;
  }

  /** Returns the message. What cannot be filled in stays as it is written. Widths are dropped. */
  static String format(String format, double[] doubles, long[] longs) {
    if (!Platform.is64Bit()
        || !(Platform.isIntel() || (Platform.isARM() && !Platform.isWindows()))) {
      return format;
    }
    Printf arguments = new Printf(doubles, longs);
    return CONVERSION
        .matcher(format)
        .replaceAll(
            conversion -> {
              try {
                return Matcher.quoteReplacement(arguments.convert(conversion));
              } catch (NoSuchElementException beyondReach) {
                arguments.giveUp();
                return conversion.group();
              }
            });
  }

  private void giveUp() {
    nextReal = reals.length;
    nextRegister = registers;
    nextSlot = words.length;
  }

  private long slot() {
    if (nextSlot == words.length) {
      throw new NoSuchElementException();
    }
    return words[nextSlot++];
  }

  private long word() {
    return nextRegister < registers ? words[nextRegister++] : slot();
  }

  private double real() {
    return nextReal < reals.length ? reals[nextReal++] : Double.longBitsToDouble(slot());
  }

  private String convert(MatchResult conversion) {
    String length = Objects.toString(conversion.group(3), "");
    char kind = conversion.group(4).charAt(0);
    if (length.equals("L") || kind == 'n') {
      throw new NoSuchElementException();
    }
    if (conversion.group(1).equals("*")) {
      word();
    }
    String stated = conversion.group(2);
    int precision =
        stated == null ? -1 : stated.equals("*") ? (int) word() : Integer.parseInt("0" + stated);
    int digits = precision < 0 ? 6 : Math.min(precision, 20);
    boolean wide = length.matches("ll|[jzt]|I64") || (length.equals("l") && !Platform.isWindows());
    long mask = wide ? -1L : 0xFFFF_FFFFL;
    return switch (kind) {
      case '%' -> "%";
      case 'd', 'i' -> wide ? Long.toString(word()) : Integer.toString((int) word());
      case 'u' -> Long.toUnsignedString(word() & mask);
      case 'o' -> Long.toOctalString(word() & mask);
      case 'x', 'X' -> String.format(Locale.ROOT, "%" + kind, word() & mask);
      case 'p' -> "0x" + Long.toHexString(word());
      case 'c' -> Character.toString((int) (word() & 0xFF));
      case 's' -> string(word(), precision);
      case 'f', 'F' -> String.format(Locale.ROOT, "%." + digits + "f", real());
      case 'e', 'E' -> String.format(Locale.ROOT, "%." + digits + kind, real());
      default -> Text.number(real(), Math.max(1, digits));
    };
  }

  private static String string(long address, int precision) {
    return address >= 0 && address < FIRST_PAGE
        ? "(null)"
        : Messages.text(new Pointer(address), precision < 0 ? Integer.MAX_VALUE : precision);
  }
}
