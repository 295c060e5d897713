package org.satmpc.files;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.problem.ProblemFile;

/** The binary files were written by NumPy, SciPy and openpyxl from the numbers here. */
class DataFilesTest {
  private static final Path FOLDER = Path.of("src/test/resources/data");
  private static final double[][] A = {{0.5, -1}, {2, 0.25}, {3, 4}};

  @TempDir Path scratch;

  private static double[][] read(String name) {
    return DataFile.of(FOLDER, name).matrix(Shape.of(0, 0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "A.npy",
        "model.npz#A",
        "model.npz#fortran",
        "model.npz#bigEndianSingle",
        "book.xlsx#A",
        "model.mat#sys.A",
        "model.mat#sys.inner.A"
      })
  void eachFormatGivesTheSameMatrix(String name) {
    assertArrayEquals(A, read(name));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "model.npz#objects|plain real numbers",
        "model.npz#cube|two dimensions",
        "model.npz|It holds: A,",
        "book.xlsx|It holds: A, Log, Open",
        "book.xlsx#Open|no stored result",
        "model.mat#sys.Z|the fields A, inner",
        "model.mat#plant.A|ssdata(plant)",
        "model.mat|plant (an object of class ss)",
        "book.xls|not supported"
      })
  void whatCannotBeReadIsNamed(String name, String cause) {
    String message = assertThrows(InvalidProblemException.class, () -> read(name)).getMessage();
    assertTrue(message.contains(cause) && !message.contains("damaged"), message);
  }

  @Test
  void damagedArraysAndWorkbooksAreReadOrRefusedCleanly() throws IOException {
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < 900; trial++) {
      String name = List.of("A.npy", "model.npz", "book.xlsx").get(trial % 3);
      byte[] bytes = Files.readAllBytes(FOLDER.resolve(name));
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
      Files.write(scratch.resolve(name), bytes);
      try {
        assertTrue(DataFile.of(scratch, name + "#A").matrix(Shape.of(0, 0)).length > 0);
      } catch (InvalidProblemException clean) {
        refused++;
      }
    }
    assertTrue(refused > 100);
  }

  private double[][] residuals(String states, String file) {
    return ProblemFile.parse(
            "{plant: {A: 0.5, B: "
                + states.replaceAll("\\w+", "1")
                + ", states: "
                + states
                + "}, noise: {samples: '"
                + file
                + "'}, limits: {input: {min: [-1], max: [1]}}}",
            scratch.resolve("p.yaml"))
        .noise()
        .samples();
  }

  private double[][] residualsIn(String states, String text) throws IOException {
    return residuals(states, Files.writeString(scratch.resolve("w.csv"), text).toString());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "note,flow,Time (s),level\nok,-1,0,0.5\nok,0.25,1,2\n,4,2,3",
        "t,a,b\n2026-03-01 10:00,0.5,-1\n2026-03-01 10:01,2,0.25\n2026-03-01 10:02,3,4",
        ",level,flow\n7,0.5,-1\n8,2,0.25\n11,3,4"
      })
  void residualsAreTakenByNameAndWithoutTheirTime(String text) throws IOException {
    assertArrayEquals(A, residualsIn("[level, flow]", text));
  }

  @Test
  void aSheetWithDatesIsALogToo() {
    assertArrayEquals(
        A, residuals("[level, flow]", FOLDER.toAbsolutePath().resolve("book.xlsx") + "#Log"));
    double[] times = NamedTable.read(DataFile.of(FOLDER, "book.xlsx#Log")).column(0);
    assertEquals(2, times[1] - times[0], 1e-3);
  }

  @Test
  void neitherATimeATotalNorTheHeaderOfASeriesPassesAsAResidual() throws IOException {
    assertThrows(
        InvalidProblemException.class,
        () -> residualsIn("[level, flow]", "time,level,flow\n0,1,2\n1,3,4\nTotal,4,6"));
    assertArrayEquals(new double[][] {{0.5}, {-1}}, residualsIn("[level]", "0\n0.5\n-1.0"));
    assertArrayEquals(new double[][] {{0}, {0.5}, {-1}}, residualsIn("[level]", "0.0\n0.5\n-1.0"));
    assertThrows(
        InvalidProblemException.class,
        () -> residualsIn("[level, flow]", "time,level\n0,0.5\n1,2\n2,-3"));
    assertThrows(
        InvalidProblemException.class,
        () ->
            residualsIn(
                "[level, flow]",
                IntStream.range(0, 20)
                    .mapToObj(k -> k + "," + Math.sin(k))
                    .collect(Collectors.joining("\n"))));
  }
}
