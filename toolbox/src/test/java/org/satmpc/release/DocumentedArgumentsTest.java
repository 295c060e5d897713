package org.satmpc.release;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs javac's doclint, since tests are compiled in a module that cannot read the tree API. */
@Tag("survey")
class DocumentedArgumentsTest {
  private static final Pattern EXPORT = Pattern.compile("exports ([\\w.]+);");

  /** The file and line, the complaint, and the source line under it. */
  private static final Pattern WARNING =
      Pattern.compile("(\\w+\\.java:\\d+): warning: (.*)\\R\\s*(.*)");

  private static final Pattern TAKES_ARGUMENTS = Pattern.compile("[^=]*\\w\\((?!\\)).*");

  /** Any comment, the name, and the components. */
  private static final Pattern RECORD =
      Pattern.compile(
          "(?s)(/\\*\\*(?:[^*]++|\\*(?!/))*+\\*/)?\\s*(?:public|protected) record"
              + " (\\w+)[^(]*\\((.*?)\\)[^(){]*\\{");

  @TempDir Path folder;

  @Test
  void everyExportedArgumentHasAParam() throws IOException {
    List<Path> sources = new ArrayList<>();
    for (String module : List.of("prs-tightening", "mpc-core", "sim", "toolbox")) {
      Path root = Path.of("..", module, "src/main/java");
      List<MatchResult> exports =
          EXPORT.matcher(Files.readString(root.resolve("module-info.java"))).results().toList();
      assertFalse(exports.isEmpty(), module);
      for (MatchResult export : exports) {
        try (Stream<Path> files = Files.list(root.resolve(export.group(1).replace('.', '/')))) {
          files.filter(file -> file.toString().endsWith(".java")).sorted().forEach(sources::add);
        }
      }
    }
    List<Path> exported = new ArrayList<>();
    for (Path source : sources) {
      if (Files.readString(source).contains("\npublic ")) {
        exported.add(source);
      }
    }
    assertFalse(exported.isEmpty());
    assertEquals(List.of(), undocumented(exported));
  }

  @Test
  void onlyExportedMembersThatLackOneAreNamed() throws IOException {
    String source =
        """
        public class A {
          public A(int a) {}
          /** @param a in steps */
          protected void add(int a, int b) {}
          public int none() { return 0; }
          void hidden(int a) {}
          @Override public boolean equals(Object other) { return false; }
          /** @param a in steps */
          public record B(int a, java.util.Map<A, A> b) {}
          static class C { public void hidden(int a) {} }
        }
        """;
    assertEquals(
        List.of(
            "A.java:2: no comment: public A(int a) {}",
            "A.java:4: no @param for b: protected void add(int a, int b) {}",
            "A.java: no @param for b: record B"),
        undocumented(List.of(Files.writeString(folder.resolve("A.java"), source))));
  }

  private List<String> undocumented(List<Path> sources) throws IOException {
    List<String> missing = new ArrayList<>();
    for (MatchResult warning : WARNING.matcher(doclint(sources)).results().toList()) {
      String complaint = warning.group(2);
      String declaration = warning.group(3);
      boolean lacksOne =
          complaint.contains("@param")
              || (complaint.equals("no comment") && TAKES_ARGUMENTS.matcher(declaration).matches());
      if (lacksOne && !declaration.matches("(public|protected) record .*")) {
        missing.add(warning.group(1) + ": " + complaint + ": " + declaration);
      }
    }
    for (Path source : sources) {
      missing.addAll(inRecords(source));
    }
    return missing;
  }

  private String doclint(List<Path> sources) {
    Stream<String> options =
        Stream.of(
            "-Xdoclint:missing/protected",
            "-Xmaxwarns",
            "100000",
            "-proc:none",
            "-XDshould-stop.ifNoError=ATTR",
            "-encoding",
            "UTF-8",
            "-classpath",
            System.getProperty("java.class.path"),
            "-d",
            folder.toString());
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text, true);
    int status =
        ToolProvider.findFirst("javac")
            .orElseThrow()
            .run(
                out,
                out,
                Stream.concat(options, sources.stream().map(Path::toString))
                    .toArray(String[]::new));
    assertEquals(0, status, text::toString);
    return text.toString();
  }

  /** The doclint of JDK 17 does not check a record's components. */
  private static List<String> inRecords(Path source) throws IOException {
    List<String> missing = new ArrayList<>();
    for (MatchResult found : RECORD.matcher(Files.readString(source)).results().toList()) {
      String comment = found.group(1) == null ? "" : found.group(1);
      Pattern.compile("(\\w+)\\s*(?:,|$)")
          .matcher(found.group(3).replaceAll("<[^>]*>", ""))
          .results()
          .map(component -> component.group(1))
          .filter(name -> !comment.contains("@param " + name + " "))
          .forEach(
              name ->
                  missing.add(
                      source.getFileName()
                          + ": no @param for "
                          + name
                          + ": record "
                          + found.group(2)));
    }
    return missing;
  }
}
