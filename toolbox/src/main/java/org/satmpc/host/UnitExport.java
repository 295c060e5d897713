package org.satmpc.host;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.satmpc.fmi.Archive;
import org.satmpc.fmi.Unit;
import org.satmpc.problem.ProblemSpec;
import org.satmpc.report.Resources;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeFile;

/**
 * Packs a controller as an FMI 2 co-simulation unit: its tube, its tuning, satmpc's classes, and a
 * C shim that runs them.
 */
public final class UnitExport {
  /** What the class path has that no controller needs. */
  private static final Pattern SPARE =
      Pattern.compile(
          "(org/(eclipse/milo|bouncycastle|junit|opentest4j|snakeyaml|HdrHistogram)|io/netty|com/(sun/jna|digitalpetri)|picocli|org/dhatim|org/apache/commons/(compress|io|lang3|codec)|com/fasterxml/aalto|org/codehaus|de/siegmar|META-INF/(?!services/org\\.(satmpc|slf4j)|LICENSE|NOTICE)).*|.*(module-info.class|/)");

  private UnitExport() {}

  /** Returns the unit's bytes. Its name, made a C name, names its binary. */
  public static byte[] of(ProblemSpec problem, Tube tube, String name) throws IOException {
    String identifier = name.replaceAll("\\W", "_").replaceFirst("^(?=\\d|$)", "_");
    String tubeText = TubeFile.toJson(tube);
    String tuning = Tuning.write(problem.controller(), problem.settings());
    UnitDescription description =
        new UnitDescription(
            problem, identifier, "{" + UUID.nameUUIDFromBytes(bytes(tubeText + tuning)) + "}");
    Map<String, byte[]> files = new LinkedHashMap<>();
    files.put("modelDescription.xml", bytes(description.xml()));
    files.put("sources/unit.h", bytes(description.header()));
    for (String source : List.of("unit.c", "child.h")) {
      files.put("sources/" + source, bytes(Resources.text(source)));
    }
    files.put(Unit.binary(2, identifier), compile(files));
    files.put("resources/tube.json", bytes(tubeText));
    files.put("resources/controller.json", bytes(tuning));
    files.put("resources/satmpc.jar", zip(classes()));
    return zip(files);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  private static byte[] compile(Map<String, byte[]> files) throws IOException {
    try (Archive scratch = new Archive()) {
      Path sources = Files.createDirectory(scratch.folder().resolve("sources"));
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        Files.write(scratch.folder().resolve(file.getKey()), file.getValue());
      }
      return CCompiler.sharedLibrary(sources.resolve("unit.c"));
    }
  }

  /** Collects the class path, so that plugins come along. */
  private static Map<String, byte[]> classes() throws IOException {
    Map<String, byte[]> files = new TreeMap<>();
    String path =
        System.getProperty("java.class.path", "")
            + File.pathSeparator
            + System.getProperty("jdk.module.path", "");
    for (Path entry :
        Pattern.compile(File.pathSeparator)
            .splitAsStream(path)
            .filter(part -> !part.isEmpty())
            .map(Path::of)
            .toList()) {
      if (Files.isDirectory(entry)) {
        try (Stream<Path> walk = Files.walk(entry)) {
          for (Path file : walk.filter(Files::isRegularFile).toList()) {
            String name = entry.relativize(file).toString().replace('\\', '/');
            // A folder on the class path may be the user's own, with much else in it.
            if (name.endsWith(".class")
                || name.startsWith("META-INF/")
                || name.equals("simplelogger.properties")) {
              add(files, name, () -> Files.newInputStream(file));
            }
          }
        }
      } else if (Files.isRegularFile(entry)) {
        try (ZipFile jar = new ZipFile(entry.toFile())) {
          for (ZipEntry file : jar.stream().toList()) {
            add(files, file.getName(), () -> jar.getInputStream(file));
          }
        }
      }
    }
    return files;
  }

  private interface Source {
    InputStream open() throws IOException;
  }

  private static void add(Map<String, byte[]> files, String name, Source source)
      throws IOException {
    if (SPARE.matcher(name).matches()) {
      return;
    }
    try (InputStream in = source.open()) {
      files.merge(
          name,
          in.readAllBytes(),
          (first, later) ->
              name.startsWith("META-INF/")
                  ? bytes(
                      new String(first, StandardCharsets.UTF_8)
                          + "\n"
                          + new String(later, StandardCharsets.UTF_8))
                  : first);
    }
  }

  private static byte[] zip(Map<String, byte[]> files) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.setLevel(1);
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        zip.putNextEntry(new ZipEntry(file.getKey()));
        zip.write(file.getValue());
      }
    }
    return bytes.toByteArray();
  }
}
