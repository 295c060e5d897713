package org.satmpc.release;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/**
 * What the modules export, as the JDK's javap prints it: a line for each type, and an indented one
 * for each of its members.
 */
final class ExportedApi {
  private static final List<String> MODULES =
      List.of("prs-tightening", "mpc-core", "sim", "toolbox");

  private ExportedApi() {}

  /** Lists the API of the modules that are built under a folder. */
  static List<String> listing(Path root) throws IOException {
    List<String> lines = new ArrayList<>();
    for (String module : MODULES) {
      Path classes = root.resolve(module).resolve("target/classes");
      ModuleDescriptor descriptor =
          ModuleFinder.of(classes).findAll().iterator().next().descriptor();
      List<String> packages =
          descriptor.exports().stream()
              .filter(export -> !export.isQualified())
              .map(ModuleDescriptor.Exports::source)
              .sorted()
              .toList();
      lines.add("module " + descriptor.name());
      packages.forEach(name -> lines.add("  exports " + name));
      for (String name : packages) {
        try (Stream<Path> files = Files.list(classes.resolve(name.replace('.', '/')))) {
          files
              .filter(file -> file.toString().endsWith(".class"))
              .sorted()
              .forEach(file -> lines.addAll(ofClass(file)));
        }
      }
    }
    return lines;
  }

  private static List<String> ofClass(Path file) {
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text, true);
    ToolProvider.findFirst("javap")
        .orElseThrow()
        .run(out, out, "-protected", "-constants", file.toString());
    List<String> lines =
        text.toString()
            .lines()
            .filter(line -> !line.startsWith("Compiled from") && !line.equals("}"))
            .map(line -> line.replaceFirst("( \\{|;)$", ""))
            .toList();
    return lines.get(0).startsWith("public") ? lines : List.of();
  }

  /** Names each difference that could stop a program written against the released listing. */
  static List<String> breaks(List<String> released, List<String> present) {
    Map<String, List<String>> now = byType(present);
    List<String> breaks = new ArrayList<>();
    byType(released)
        .forEach(
            (type, members) -> {
              List<String> kept = now.get(type);
              if (kept == null) {
                breaks.add("gone or changed: " + type);
                return;
              }
              members.stream()
                  .filter(member -> !kept.contains(member))
                  .forEach(member -> breaks.add("gone or changed: " + member + " in " + type));
              kept.stream()
                  .filter(member -> !members.contains(member) && obliges(type, member))
                  .forEach(member -> breaks.add("users must now cover: " + member + " in " + type));
            });
    return breaks;
  }

  /** Users implement the interfaces and switch on the enums. */
  private static boolean obliges(String type, String member) {
    return member.contains(" abstract ")
        || (type.contains("java.lang.Enum") && member.startsWith("public static final"));
  }

  private static Map<String, List<String>> byType(List<String> listing) {
    Map<String, List<String>> types = new LinkedHashMap<>();
    List<String> members = new ArrayList<>();
    for (String line : listing) {
      if (line.startsWith(" ")) {
        members.add(line.strip());
      } else {
        members = new ArrayList<>();
        types.put(line, members);
      }
    }
    return types;
  }
}
