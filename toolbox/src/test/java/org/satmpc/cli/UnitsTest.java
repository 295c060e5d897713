package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.satmpc.cli.Outcome.satmpc;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.satmpc.fmi.Instance;
import org.satmpc.fmi.Unit;
import org.satmpc.fmi.Variable;
import org.satmpc.host.CCompiler;
import org.satmpc.io.Json;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;

class UnitsTest {
  private static final Path EXAMPLE = Path.of("../examples/tanks-unit");
  private static final String THIRD =
"""
<fmiModelDescription fmiVersion="3.0" instantiationToken="t">
<CoSimulation modelIdentifier="tanks" canBeInstantiatedOnlyOncePerProcess="true"/>
<ModelVariables><Float64 name="u" valueReference="4" causality="input"/><Float64 name="outlet" valueReference="5" causality="parameter"/>
<Float64 name="h" valueReference="6" causality="output"><Dimension start="2"/></Float64></ModelVariables>
</fmiModelDescription>
""";

  private static final String RENAMED = "file: tanks.fmu\n    inputs: [u]\n    outputs: ['h[2]']";

  @TempDir Path folder;
  private String test;

  @BeforeEach
  void remember(TestInfo info) {
    test = info.getTestMethod().orElseThrow().getName();
  }

  private void needsACompiler() {
    if (CCompiler.find().isEmpty()) {
      System.out.println("Skipped for want of a C compiler: UnitsTest." + test);
    }
    assumeTrue(CCompiler.find().isPresent(), "There is no C compiler.");
  }

  private void pack(String xml, String entry, byte[] content) throws IOException {
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(folder.resolve("tanks.fmu")))) {
      zip.putNextEntry(new ZipEntry("modelDescription.xml"));
      zip.write(xml.getBytes(StandardCharsets.UTF_8));
      zip.putNextEntry(new ZipEntry(entry));
      zip.write(content);
    }
  }

  private void build(int version) throws IOException {
    needsACompiler();
    Files.copy(
        EXAMPLE.resolve("tanks.h"), folder.resolve("tanks.h"), StandardCopyOption.REPLACE_EXISTING);
    Path source =
        Files.copy(
            version == 2 ? EXAMPLE.resolve("tanks.c") : Path.of("src/test/resources/tanks3.c"),
            folder.resolve("tanks" + version + ".c"));
    pack(
        version == 2 ? Files.readString(EXAMPLE.resolve("modelDescription.xml")) : THIRD,
        Unit.binary(version, "tanks"),
        CCompiler.sharedLibrary(source));
  }

  private Path problem(String from, String to) throws IOException {
    return Files.writeString(
        folder.resolve("p.yaml"),
        Files.readString(EXAMPLE.resolve("tanks.yaml")).replace(from, to));
  }

  private static long leftOvers() throws IOException {
    try (Stream<Path> files = Files.list(Path.of(System.getProperty("java.io.tmpdir")))) {
      return files.filter(file -> file.getFileName().toString().startsWith("satmpc-unit")).count();
    }
  }

  @Test
  @Tag("survey")
  void bothVersionsGiveTheSameStudyWithNoOffsetOnTheNonlinearPlant() throws IOException {
    build(2);
    long before = leftOvers();
    JsonNode second =
        satmpc("run", problem("", ""), "--runs", 20, "--json", "--out", folder).json();
    double[][] table =
        Files.readAllLines(folder.resolve("trajectories.csv")).stream()
            .skip(1)
            .map(line -> line.split(","))
            .filter(cells -> cells[1].equals("99"))
            .map(cells -> new double[] {Double.parseDouble(cells[3]), Double.parseDouble(cells[2])})
            .toArray(double[][]::new);
    assertEquals(
        1.3, Arrays.stream(table).mapToDouble(row -> row[0]).average().orElseThrow(), 0.02);
    // By Torricelli's law the upper level is 1.1² times the lower.
    assertEquals(
        1.21 * 1.3, Arrays.stream(table).mapToDouble(row -> row[1]).average().orElseThrow(), 0.04);
    assertTrue(
        Files.readString(folder.resolve("report.html"))
            .contains("promise is about the linear model"));
    build(3);
    JsonNode third =
        satmpc(
                "run",
                problem("file: tanks.fmu", RENAMED + "\n    states: ['h[1]', 'h[2]']"),
                "--runs",
                20,
                "--json")
            .json();
    assertEquals(second.get("meanCost").asDouble(), third.get("meanCost").asDouble(), 1e-12);
    assertEquals(
        0,
        satmpc("run", problem("file: tanks.fmu", RENAMED), "--runs", 4, "--out", folder).status());
    assertEquals(before, leftOvers());
  }

  @Tag("survey")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "inputs: [pump]|inputs: [valve]|no numeric input",
        "outlet: 0.022|inlet: 1|inlet",
        "outlet: 0.022|outlet: -0.05|fmi2DoStep returned Error"
      })
  void aWrongNameOrAFailedStepIsNamed(String from, String to, String cause) throws IOException {
    build(2);
    long before = leftOvers();
    Outcome outcome = satmpc("run", problem(from, to), "--runs", 4);
    assertTrue(outcome.status() == 2 && outcome.err().contains(cause), outcome.err());
    assertEquals(before, leftOvers());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "|notes.txt|no binary for this machine",
        "|../outside.txt|lies outside",
        "<!DOCTYPE a [<!ENTITY b SYSTEM 'p.yaml'>]>|notes.txt|DOCTYPE"
      })
  void aBadArchiveIsRefused(String prologue, String entry, String cause) throws IOException {
    pack(Objects.toString(prologue, "") + THIRD, entry, new byte[1]);
    Outcome outcome = satmpc("run", problem("", ""));
    assertTrue(outcome.status() == 2 && outcome.err().contains(cause), outcome.err());
  }

  @Test
  void initLinearisesAUnitIntoAProblemThatRunsOnIt() throws IOException {
    build(2);
    Path file = folder.resolve("new/p.yaml");
    assertEquals(0, satmpc("init", file, "--from", folder.resolve("tanks.fmu")).status());
    ProblemSpec problem = ProblemFile.read(file);
    Plant exact =
        Plant.continuous(
            new double[][] {{-0.01, 0}, {0.01, -0.01}},
            new double[][] {{0.04}, {0}},
            problem.dt().orElseThrow());
    assertEquals(
        0,
        Mat.of(exact.a())
            .beside(Mat.of(exact.b()))
            .minus(Mat.of(problem.plant().a()).beside(Mat.of(problem.plant().b())))
            .maxAbs(),
        1e-7);
    assertEquals(List.of("upper", "lower"), problem.plant().stateNames());
    assertEquals(
        0, satmpc("run", file, "--runs", 4, "--json").json().get("stepsWithoutGuarantee").asInt());
  }

  @Test
  @Tag("survey")
  void twoInstancesOfTheExportedUnitAnswerAsThePipeDoes() throws IOException {
    needsACompiler();
    Path file = folder.resolve("2 tanks.fmu");
    assertEquals(0, satmpc("fmu", "../examples/house.yaml", "-o", file).status());
    double[] readings = Vec.of(80, k -> k == 70 ? Double.NaN : 17 + 0.01 * Math.sin(k));
    List<String> replies =
        Outcome.piped(
                Arrays.stream(readings)
                    .mapToObj(
                        y -> "{\"measurement\": " + y + ", \"disturbance\": 3, \"setpoint\": 17}\n")
                    .collect(Collectors.joining()),
                "control",
                "../examples/house.yaml")
            .out()
            .lines()
            .toList();
    for (int loading = 0; loading < 2; loading++) {
      try (Unit unit = Unit.forCoSimulation(file);
          Instance one = new Instance(unit);
          Instance other = new Instance(unit)) {
        Function<String, Variable> variable = name -> unit.description().find(name).orElseThrow();
        for (int k = 0; k < readings.length; k++) {
          JsonNode reply = Json.strict().readTree(replies.get(k));
          for (Instance instance : List.of(one, other)) {
            instance.set(variable.apply("room"), readings[k]);
            instance.set(variable.apply("outside"), 3);
            instance.set(variable.apply("room.setpoint"), 17);
            instance.step(k, 0.25);
            assertEquals(reply.at("/input/0").asDouble(), instance.get(variable.apply("heater")));
            assertEquals(
                reply.get("guaranteed").asBoolean(),
                instance.get(variable.apply("guaranteed")) == 1);
            assertEquals(
                reply.get("status").asText(),
                List.of("OPTIMAL", "FALLBACK", "RECOVERING", "NO_MEASUREMENT")
                    .get((int) instance.get(variable.apply("status"))));
          }
        }
      }
    }
  }
}
