package org.satmpc.files;

import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import org.satmpc.check.Sizes;

/**
 * One tagged element of a MAT file, read from a stream as MathWorks' "MAT-File Format" describes
 * it. An element that is passed over is never held in memory.
 */
final class MatElement extends InputStream {
  static final int MATRIX = 14;
  static final int COMPRESSED = 15;

  final int type;
  final ByteOrder order;

  private final InputStream in;
  private final int padding;
  private long left;

  /** Reads the tag. A small element shares it with its data. */
  MatElement(InputStream in, ByteOrder order) throws IOException {
    this.in = in;
    this.order = order;
    int first = word(in, order);
    boolean small = first >>> 16 != 0;
    type = small ? first & 0xFFFF : first;
    left = small ? first >>> 16 : Integer.toUnsignedLong(word(in, order));
    padding = type == COMPRESSED ? 0 : (int) (-left & (small ? 3 : 7));
  }

  private static int word(InputStream in, ByteOrder order) throws IOException {
    int word = new DataInputStream(in).readInt();
    return order == ByteOrder.BIG_ENDIAN ? word : Integer.reverseBytes(word);
  }

  boolean isEmpty() {
    return left == 0;
  }

  MatElement child() throws IOException {
    return new MatElement(this, order);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (left == 0) {
      return length == 0 ? 0 : -1;
    }
    int count = in.read(into, offset, (int) Math.min(length, left));
    if (count < 0) {
      throw new EOFException();
    }
    left -= count;
    return count;
  }

  /** Passes over the rest. The last element of all may lack its padding. */
  void pass() throws IOException {
    in.skipNBytes(left);
    left = 0;
    var unused = in.readNBytes(padding);
  }

  private ByteBuffer bytes() throws IOException {
    if (left > (long) Double.BYTES * (Sizes.TABLE_VALUES + 1)) {
      throw new IOException("an element is larger than its matrix");
    }
    ByteBuffer bytes = ByteBuffer.wrap(readNBytes((int) left)).order(order);
    pass();
    return bytes;
  }

  String text() throws IOException {
    return StandardCharsets.ISO_8859_1.decode(bytes()).toString();
  }

  double[] numbers() throws IOException {
    return switch (type) {
      case 1 -> Scalars.decode(bytes(), 'i', 1);
      case 2 -> Scalars.decode(bytes(), 'u', 1);
      case 3 -> Scalars.decode(bytes(), 'i', 2);
      case 4 -> Scalars.decode(bytes(), 'u', 2);
      case 5 -> Scalars.decode(bytes(), 'i', 4);
      case 6 -> Scalars.decode(bytes(), 'u', 4);
      case 7 -> Scalars.decode(bytes(), 'f', 4);
      case 9 -> Scalars.decode(bytes(), 'f', 8);
      case 12 -> Scalars.decode(bytes(), 'i', 8);
      case 13 -> Scalars.decode(bytes(), 'u', 8);
      default -> throw new IOException("an element holds no numbers");
    };
  }
}
