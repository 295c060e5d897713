package org.satmpc.opcua;

import java.util.Arrays;
import java.util.Optional;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UByte;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.ULong;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.jspecify.annotations.Nullable;
import org.satmpc.linalg.Vec;

/** The types of tag that hold a number, with their ids in the standard. */
enum TagType {
  BOOLEAN(1, Boolean.class, 0, 1),
  SBYTE(2, Byte.class, -0x80, 0x7F),
  BYTE(3, UByte.class, 0, 0xFF),
  INT16(4, Short.class, -0x8000, 0x7FFF),
  UINT16(5, UShort.class, 0, 0xFFFF),
  INT32(6, Integer.class, Integer.MIN_VALUE, Integer.MAX_VALUE),
  UINT32(7, UInteger.class, 0, 0xFFFFFFFFL),
  INT64(8, Long.class, -0x1p53, 0x1p53),
  UINT64(9, ULong.class, 0, 0x1p53),
  FLOAT(10, Float.class, -Float.MAX_VALUE, Float.MAX_VALUE),
  DOUBLE(11, Double.class, -Double.MAX_VALUE, Double.MAX_VALUE);

  private final int id;
  private final Class<?> carrier;
  private final double min;
  final double max;

  TagType(int id, Class<?> carrier, double min, double max) {
    this.id = id;
    this.carrier = carrier;
    this.min = min;
    this.max = max;
  }

  /** Goes by the declared type, and by the value where that is abstract or derived. */
  static Optional<TagType> of(long declared, @Nullable Object value) {
    return Arrays.stream(values())
        .filter(type -> type.id == declared)
        .findFirst()
        .or(
            () ->
                Arrays.stream(values()).filter(type -> type.carrier.isInstance(value)).findFirst());
  }

  static double number(@Nullable Object value) {
    return value instanceof Number number
        ? number.doubleValue()
        : value instanceof Boolean flag ? (flag ? 1 : 0) : Double.NaN;
  }

  boolean isWhole() {
    return this != FLOAT && this != DOUBLE;
  }

  /**
   * Returns the value of this type that is nearest another within a range; NaN if the range has
   * none.
   */
  double nearest(double value, double low, double high) {
    double wanted = Vec.clamp(Vec.clamp(value, low, high), min, max);
    double near = this == DOUBLE ? wanted : this == FLOAT ? (float) wanted : Math.rint(wanted);
    if (near < low || near > high) {
      near =
          this == FLOAT ? Math.nextAfter((float) near, wanted) : near + Math.signum(wanted - near);
    }
    return near >= low && near <= high ? near : Double.NaN;
  }

  Object boxed(double value) {
    return switch (this) {
      case BOOLEAN -> Boolean.valueOf(value != 0);
      case SBYTE -> Byte.valueOf((byte) value);
      case BYTE -> UByte.valueOf((long) value);
      case INT16 -> Short.valueOf((short) value);
      case UINT16 -> UShort.valueOf((int) value);
      case INT32 -> Integer.valueOf((int) value);
      case UINT32 -> UInteger.valueOf((long) value);
      case INT64 -> Long.valueOf((long) value);
      case UINT64 -> ULong.valueOf((long) value);
      case FLOAT -> Float.valueOf((float) value);
      case DOUBLE -> Double.valueOf(value);
    };
  }
}
