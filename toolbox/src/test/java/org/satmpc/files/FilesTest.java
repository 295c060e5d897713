package org.satmpc.files;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.error.InvalidProblemException;

class FilesTest {
  private static final double[][] TABLE = {{0.89, -0.1}, {2, 0.005}};

  private static String refusal(Runnable reader) {
    return assertThrows(InvalidProblemException.class, reader::run).getMessage();
  }

  private static byte[] mat(String name) throws IOException {
    try (InputStream in = FilesTest.class.getResourceAsStream("/mat/" + name + ".mat")) {
      return in.readAllBytes();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.89,-0.1\n2,0.005\n",
        "  8.9e-01  -1.0E-01\n  2.0e+00   5.0e-03",
        "0.89\t-0.1\n2\t0.005",
        "Model of 3 March, 2024\n\nx1;x2\n0,89;-0,1\n;\n2;0,005;\n",
        "sep=;\n0.89;\u22120.1\n2;0.5%",
        "0,89 -0,1\n2 0,005",
        "\"a, m\",\"b\"\n\"0,89\",\"-0,1\"\n\"2\",\"0,005\"",
        "# made by NumPy\n0.89, -0.1\n\n2, 0.005\n# 2 rows",
        ",0,1\n0,0.89,-0.1\n1,2,0.005",
        "0,1\n0.89,-0.1\n2,0.005",
        ",x1,x2\nx1,0.89,-0.1\nx2,2,0.005",
        "1,2\n0.89,-0.1\n2,0.005",
        "Run 12\n0.89 -0.1\n2 0.005",
        ",A title\n0.89,-0.1\n2,0.005",
        "      0     1\n0  0.89 -0.100\n1  2.00  0.005\n\n[2 rows x 2 columns]",
        "      level  flow\nlevel  0.89 -0.1\nflow   2 0.005",
        "Test 3\nupper level 0.89 -0.1\nlower level 2 0.005",
        "     [,1]   [,2]\n[1,] 0.89 -0.100\n[2,] 2.00  0.005",
        "    V1     V2\n1 0.89 -0.100\n2 2.00  0.005",
        "\"V1\" \"V2\"\n\"1\" 0.89 -0.1\n\"2\" 2 0.005",
        "\"\",\"V1\",\"V2\"\n\"1\",0.89,-0.1\n\"2\",2,0.005"
      })
  void tablesAsPeopleSaveThemGiveTheSameNumbers(String text) {
    assertArrayEquals(TABLE, Tables.parse(text, Shape.square(0)));
    assertArrayEquals(TABLE, Tables.parse(text, Shape.of(0, 2)));
  }

  @Test
  void theExpectedShapeDecidesWhatACommaMeans() {
    assertArrayEquals(new double[][] {{0, 1}, {2, 5}}, Tables.parse("0,1\n2,5", Shape.square(0)));
    assertArrayEquals(new double[][] {{0.1}, {2.5}}, Tables.parse("0,1\n2,5", Shape.of(2, 1)));
    assertTrue(
        refusal(() -> Tables.parse("0,1\n2,5", Shape.of(2, 0)))
            .contains("could separate columns or mark decimals"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1.5,2/3.5|line 2 has 1 cell",
        "1.5,,2/1,2,3|line 1 has an empty cell",
        "1.5,2/3,#N/A|line 2",
        "1.234;5/0,5;1|decimals or thousands",
        "O.5,1.5/2,3|line 1 has \"O.5\"",
        "a,b|no numbers",
        "1.5,2/#REF!,1/3,4|line 2 has \"#REF!\""
      })
  void aDoubtfulTableIsRefusedByItsLine(String text, String cause) {
    String message = refusal(() -> Tables.parse(text.replace('/', '\n'), Shape.of(0, 2)));
    assertTrue(message.contains(cause), message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[.89 -.1; 2 5e-3]",
        "[0.89, -0.1;\n 2, ...\n 0.005];",
        "[.89 2 % first\n -.1 .005]'",
        "[[0.89 -0.1]\n [2.\n 0.005]]",
        "[[0.89, -0.1], [2, 0.005]]",
        "[0.89 -0.1%\n2 0.005]",
        "[0.89 -0.1% up to 5%\n2 0.005]",
        "[89% -10%\n2 0.5%]"
      })
  void matlabAndNumPyTextGiveTheSameNumbers(String text) {
    assertArrayEquals(TABLE, MatrixText.parse(text));
  }

  @Test
  void anExpressionIsNotGuessedAt() {
    assertTrue(refusal(() -> MatrixText.parse("[1 - 2]")).contains("not a number"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "UTF-8",
        "UTF-16",
        "UTF-16LE",
        "UTF-16BE",
        "x-UTF-16LE-BOM",
        "X-UTF-32LE-BOM",
        "windows-1252"
      })
  void encodingsAreRecognised(String charset) {
    assertEquals(
        "name: café €", TextFiles.decode("name: café €".getBytes(Charset.forName(charset))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "compressed"})
  void matFilesGiveDenseSparseAndIntegerMatrices(String name) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(mat(name));
    assertArrayEquals(new double[][] {{0.89, 0.1}, {0.2, 0.8}}, MatFiles.parse(bytes, name, "A"));
    assertArrayEquals(new double[][] {{0}, {1}}, MatFiles.parse(bytes, name, "B"));
    assertArrayEquals(new double[][] {{0, 0.5}, {0, 0.25}}, MatFiles.parse(bytes, name, "S"));
    assertTrue(
        refusal(() -> MatFiles.parse(bytes, name, "a")).contains("It holds: A, B, S, Z, sys"));
    assertTrue(refusal(() -> MatFiles.parse(bytes, name, "Z")).contains("must be real"));
    assertTrue(refusal(() -> MatFiles.parse(bytes, name, "sys")).contains("A = sys.A"));
  }

  @Test
  void aVersion73MatFileSaysHowToSaveItAgain() {
    ByteBuffer bytes = ByteBuffer.wrap("MATLAB 7.3 MAT-file".getBytes(StandardCharsets.US_ASCII));
    assertTrue(refusal(() -> MatFiles.parse(bytes, "m.mat", "A")).contains("'-v7'"));
  }

  @Test
  void deepNestingAliasBombsAndLongLinesAreRefused() {
    assertTrue(refusal(() -> Yaml.parse("[".repeat(100_000))).contains("nested deeper"));
    String bomb =
        IntStream.range(1, 12)
            .mapToObj(i -> "a" + i + ": &a" + i + " [" + ("*a" + (i - 1) + ", ").repeat(9) + "]\n")
            .collect(Collectors.joining("", "a0: &a0 1\n", ""));
    assertTrue(refusal(() -> Yaml.parse(bomb)).contains("values"));
    assertTrue(refusal(() -> Yaml.parse("a: &a [*a]")).contains("no finished anchor"));
    assertTrue(
        refusal(() -> Tables.parse("1,".repeat(60_000), Shape.of(0, 2))).contains("longer than"));
  }

  @Test
  void damagedMatFilesAreReadOrRefusedCleanly() throws IOException {
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 1000; trial++) {
      byte[] bytes = mat(trial % 2 == 0 ? "plain" : "compressed");
      bytes[120 + random.nextInt(bytes.length - 120)] = (byte) random.nextInt(256);
      try {
        assertTrue(
            MatFiles.parse(
                        ByteBuffer.wrap(
                            bytes, 0, bytes.length - random.nextInt(2) * random.nextInt(300)),
                        "m.mat",
                        trial % 4 < 2 ? "A" : "S")
                    .length
                > 0);
      } catch (InvalidProblemException clean) {
        refused++;
      }
    }
    assertTrue(refused > 100);
  }

  @Test
  void labelsInAnotherOrderThanThePlantsAreRefused() {
    Shape shape = Shape.of(0, 2).labelledBy(List.of(List.of("level", "flow")));
    assertArrayEquals(TABLE, Tables.parse("Level,Flow\n0.89,-0.1\n2,0.005", shape));
    assertTrue(refusal(() -> Tables.parse("flow,level\n0.5,1.5", shape)).contains("Reorder"));
    assertTrue(
        refusal(() -> Tables.parse("x2,0.5,1.5\nx1,1,2", Shape.square(2))).contains("Reorder"));
  }
}
