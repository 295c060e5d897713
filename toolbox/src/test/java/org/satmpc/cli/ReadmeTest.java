package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadmeTest {
  @Test
  void theReadmesJavaCompilesAndRuns(@TempDir Path folder) throws Exception {
    // Far below its set-point, the first move takes the whole range.
    assertEquals(10, firstInput("../README.md", "## From Java", folder), 1e-6);
  }

  @Test
  @Tag("survey")
  void soDoesTheExampleWithSensorsAndDeadTime(@TempDir Path folder) throws Exception {
    assertEquals(
        100, firstInput("../docs/integration.md", "## Sensors and dead time", folder), 1e-6);
  }

  private static double firstInput(String page, String heading, Path folder) throws Exception {
    String readme = Files.readString(Path.of(page)).replace("\r\n", "\n");
    int start = readme.indexOf("```java\n", readme.indexOf(heading)) + "```java\n".length();
    String source =
        Stream.of("model", "tube", "mpc")
                .map(name -> "import org.satmpc." + name + ".*;")
                .collect(Collectors.joining())
            + "class Readme { public static void main(String[] args) {"
            + readme.substring(start, readme.indexOf("```", start))
            + "System.out.print(promised + \" \" + u[0]);}}";
    Path file = Files.writeString(folder.resolve("Readme.java"), source);
    Process java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                file.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(java.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, java.waitFor(), output);

    assertTrue(output.contains("true "), output);
    return Double.parseDouble(output.substring(output.lastIndexOf(' ')));
  }
}
