package org.satmpc.fmi;

import java.util.regex.Pattern;

/**
 * A scalar variable of a unit, or one element of an array, which is named as in x[1] or A[1,2].
 *
 * @param type the element's name in the description, such as Real or Float32
 * @param size the number of elements of the whole variable
 * @param min with {@code max}, infinite unless declared
 * @param nominal its usual magnitude, 1 unless declared
 */
public record Variable(
    String name,
    int reference,
    String type,
    String causality,
    int size,
    int element,
    double min,
    double max,
    double nominal) {
  private static final Pattern NUMERIC =
      Pattern.compile("Real|Integer|Boolean|Enumeration|Float(32|64)|U?Int(8|16|32|64)");

  /** Returns the magnitude against which a change from a value is small or large. */
  public double scale(double value) {
    return Math.max(Math.abs(value), nominal);
  }

  /** Tells whether it can be set only in FMI 3's configuration mode. */
  boolean isStructural() {
    return causality.equals("structuralParameter");
  }

  boolean isNumeric() {
    return NUMERIC.matcher(type).matches();
  }

  boolean isReal() {
    return type.equals("Real") || type.startsWith("Float");
  }
}
