package org.satmpc.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.satmpc.check.Checks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a text file in whatever encoding an editor or a spreadsheet saved it. */
public final class TextFiles {
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  /** Western words do not have three special letters in a row, nor the halves of a UTF-8 letter. */
  private static final Pattern NOT_WESTERN = Pattern.compile("\\P{ASCII}{3}|Ã\\P{ASCII}");

  private static final Logger LOG = LoggerFactory.getLogger(TextFiles.class);

  private TextFiles() {}

  /** Reads a file of at most some megabytes, with every line ending as \n. */
  public static String read(Path path, int megabytes) {
    int limit = megabytes << 20;
    String tooLarge = FileNames.show(path) + " is larger than the limit of " + megabytes + " MB.";
    try (InputStream in = Files.newInputStream(path)) {
      Checks.require(Files.size(path) <= limit, tooLarge);
      byte[] bytes = in.readNBytes(limit + 1);
      Checks.require(bytes.length <= limit, tooLarge);
      String text = decode(bytes);
      Checks.require(
          text.indexOf('\0') < 0,
          FileNames.show(path)
              + " is not a text file. A problem is YAML or JSON; a matrix is CSV, text or a .mat"
              + " file.");
      return text.replace("\r\n", "\n").replace('\r', '\n');
    } catch (IOException error) {
      throw FileNames.unreadable(path, error);
    }
  }

  static String decode(byte[] bytes) {
    String text;
    try {
      text = charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUnicode) {
      text = new String(bytes, WINDOWS);
      if (text.indexOf('\0') < 0 && NOT_WESTERN.matcher(text).find()) {
        LOG.warn(
            "A file is not Unicode and was read as Windows-1252, which garbles some of its letters."
                + " Save it as UTF-8.");
      }
    }
    // A byte-order mark may lead, and the end-of-file mark of DOS may trail.
    int start = text.startsWith("\uFEFF") ? 1 : 0;
    return text.substring(
        start, Math.max(start, text.length() - (text.endsWith("\u001A") ? 1 : 0)));
  }

  /** UTF-16 shows by its byte-order mark, or by the zero bytes of its first Latin letter. */
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 2) {
      return StandardCharsets.UTF_8;
    }
    int first = bytes[0] & 0xFF;
    int second = bytes[1] & 0xFF;
    if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
      return bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0
          ? Charset.forName("UTF-32LE")
          : StandardCharsets.UTF_16LE;
    }
    return (first == 0xFE && second == 0xFF) || (first == 0 && second != 0)
        ? StandardCharsets.UTF_16BE
        : StandardCharsets.UTF_8;
  }
}
