package org.satmpc.files;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** Rewrites strict OOXML, and cells that hold ISO dates, in the terms that the reader knows. */
final class StrictWorkbooks {
  private static final Pattern DATE_TYPE =
      Pattern.compile("(<(?:\\w+:)?c\\s[^<>]{0,200}?\\bt=)[\"']d[\"']");

  private StrictWorkbooks() {}

  /** Looks at the start of each part, where the namespaces and the first cells stand. */
  static boolean isNeeded(Path path) throws IOException {
    try (ZipFile zip = new ZipFile(path.toFile())) {
      for (ZipEntry entry : zip.stream().toList()) {
        try (InputStream in = zip.getInputStream(entry)) {
          String start = new String(in.readNBytes(1 << 20), StandardCharsets.ISO_8859_1);
          if (start.contains("purl.oclc.org/ooxml/") || DATE_TYPE.matcher(start).find()) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /** Returns the new archive. The old one's unpacked size must have been checked. */
  static InputStream transitional(Path path) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipFile zip = new ZipFile(path.toFile());
        ZipOutputStream out = new ZipOutputStream(bytes)) {
      out.setLevel(1);
      for (ZipEntry entry :
          zip.stream().filter(part -> part.getName().matches(".*\\.(xml|rels)")).toList()) {
        try (InputStream in = zip.getInputStream(entry)) {
          // This encoding keeps every byte as it is.
          String xml =
              new String(in.readAllBytes(), StandardCharsets.ISO_8859_1)
                  .replace(
                      "purl.oclc.org/ooxml/officeDocument/",
                      "schemas.openxmlformats.org/officeDocument/2006/")
                  .replace(
                      "purl.oclc.org/ooxml/spreadsheetml/",
                      "schemas.openxmlformats.org/spreadsheetml/2006/");
          out.putNextEntry(new ZipEntry(entry.getName()));
          out.write(
              DATE_TYPE.matcher(xml).replaceAll("$1\"str\"").getBytes(StandardCharsets.ISO_8859_1));
        }
      }
    }
    return new ByteArrayInputStream(bytes.toByteArray());
  }
}
