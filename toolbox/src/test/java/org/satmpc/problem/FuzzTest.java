package org.satmpc.problem;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.DataFile;
import org.satmpc.files.MatrixText;
import org.satmpc.files.Shape;
import org.satmpc.log.LogOptions;
import org.satmpc.log.LogReader;

/** Whatever the text, a parser answers or refuses it as bad input; any other exception fails. */
public class FuzzTest {
  private static final int TRIALS = Integer.getInteger("trials", 400);
  private static final String[] PIECES = {
    "[",
    "]",
    "{",
    "}",
    ",",
    ";",
    ":",
    "\"",
    "'",
    "\n",
    " ",
    "\t",
    "-",
    "%",
    "#",
    "&a ",
    "*a",
    "<<: ",
    "null",
    "inf",
    "nan",
    "1e999",
    "0",
    "-1",
    "1e-320",
    "99999999999999999999",
    "é",
    "\\",
    "...",
    "|",
    "[]",
    "[[]]",
    "\"\"",
    "!!x ",
    "\uD83D",
    "\u0007"
  };

  public static String mutated(String text, Random random) {
    StringBuilder result = new StringBuilder(text);
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(result.length() + 1);
      String piece = PIECES[random.nextInt(PIECES.length)];
      Matcher value = Pattern.compile("\\[[^\\[\\]]*\\]|-?[\\d.]+").matcher(result);
      if (random.nextBoolean() && value.find(at)) {
        result.replace(value.start(), value.end(), piece);
      } else {
        result.replace(
            at,
            Math.min(result.length(), at + random.nextInt(4)),
            random.nextBoolean() ? piece : "");
      }
    }
    return result.toString();
  }

  private static Path stored(Path folder, String text) {
    try {
      return Files.write(folder.resolve("t.csv"), text.getBytes(StandardCharsets.UTF_8));
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  @Tag("survey")
  @Test
  void problemsWithTransferFunctionsAndSchedules() throws IOException {
    for (String name : List.of("wood-berry", "house")) {
      fuzz(
          Files.readString(Path.of("../examples", name + ".yaml")),
          text -> ProblemFile.parse(text, Path.of("fuzz.yaml")));
    }
  }

  @Tag("survey")
  @Test
  void logsAndLinks(@TempDir Path folder) throws IOException {
    ProblemSpec problem = ProblemFile.read(Path.of("../examples/mixing-tank.yaml"));
    fuzz(
        "time,level,temperature,cold,hot\n0,1.5,2,3,4\n2,,2,3,4\n4,1,2,3,4\n6,1,2,3,5",
        text ->
            LogReader.read(
                stored(folder, text),
                problem.readingNames(),
                problem.plant().inputNames(),
                List.of(),
                new LogOptions(Map.of(), OptionalDouble.empty(), problem.dt(), Optional.empty())));
    fuzz(
        Files.readString(Path.of("../examples/opc-ua/link.yaml")),
        text -> LinkFile.read(stored(folder, text), problem));
  }

  static void fuzz(String seed, Consumer<String> parser) {
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      String text = mutated(seed, random);
      try {
        parser.accept(text);
      } catch (InvalidProblemException clean) {
        assertFalse(clean.getMessage().isBlank());
        refused++;
      } catch (RuntimeException crash) {
        throw new AssertionError(text, crash);
      }
    }
    assertTrue(refused > TRIALS / 20 && refused < TRIALS, refused + " refused");
  }

  @Test
  void problemFiles() {
    fuzz(ProblemFileTest.EVERY_KEY, text -> ProblemFile.parse(text, Path.of("fuzz.yaml")));
  }

  @Test
  void matrixText() {
    fuzz("[.89 .1, 3; .1 ... x\n .89 -2e3]'", MatrixText::parse);
    fuzz("[[1. 2.]\n [3. 4.]]", MatrixText::parse);
  }

  @Test
  void tables(@TempDir Path folder) {
    for (String seed :
        List.of(
            "     [,1] [,2]\n[1,] 1.5 2\n[2,] 3 4",
            "      a  b\nleft 1.5 2\nright 3 4",
            "title\na;b\n0,5;1\n\n2;3,25\n",
            ",0,1\n0,\"1.5\",2\n1,3,4\n")) {
      fuzz(
          seed,
          text -> {
            try {
              DataFile.of(
                      Files.write(folder.resolve("t.csv"), text.getBytes(StandardCharsets.UTF_8)))
                  .matrix(Shape.of(0, 2));
            } catch (IOException error) {
              throw new UncheckedIOException(error);
            }
          });
    }
  }
}
