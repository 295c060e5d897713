package org.satmpc.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.satmpc.cli.Outcome.satmpc;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.satmpc.fmi.Instance;
import org.satmpc.fmi.Linearisation;
import org.satmpc.fmi.Unit;
import org.satmpc.fmi.UnitPlant;
import org.satmpc.fmi.Variable;
import org.satmpc.host.CCompiler;
import org.satmpc.linalg.Mat;
import org.satmpc.plantsim.SimulatedPlant;
import org.satmpc.problem.ProblemFile;
import org.satmpc.problem.ProblemSpec;

/** Units with the habits of those that other tools export. */
class ForeignUnitsTest {
  private static final String SPRING =
"""
<fmiModelDescription fmiVersion="2.0" modelName="spring" guid="s">
<ModelExchange modelIdentifier="unit"/><CoSimulation modelIdentifier="unit"/>
<TypeDefinitions><SimpleType name="Force"><Real min="-4" max="9"/></SimpleType></TypeDefinitions>
<ModelVariables>
<ScalarVariable name="x" valueReference="0" initial="calculated"><Real/></ScalarVariable>
<ScalarVariable name="v" valueReference="1" causality="output"><Real/></ScalarVariable>
<ScalarVariable name="der(x)" valueReference="2"><Real derivative="1"/></ScalarVariable>
<ScalarVariable name="der(v)" valueReference="3"><Real derivative="2"/></ScalarVariable>
<ScalarVariable name="u" valueReference="4" causality="input"><Real declaredType="Force" max="3" start="-1"/></ScalarVariable>
<ScalarVariable name="x0" valueReference="5" causality="parameter"><Real start="1e-12"/></ScalarVariable>
<ScalarVariable name="fault" valueReference="6" causality="parameter"><Real start="0"/></ScalarVariable>
<ScalarVariable name="k" valueReference="7" causality="calculatedParameter"><Real/></ScalarVariable>
</ModelVariables>
<ModelStructure><Derivatives><Unknown index="3"/><Unknown index="4"/></Derivatives></ModelStructure>
</fmiModelDescription>
""";

  private static final String MATRIX =
"""
<fmiModelDescription fmiVersion="3.0" modelName="matrix" instantiationToken="m">
<ModelExchange modelIdentifier="unit"/><CoSimulation modelIdentifier="unit" fixedInternalStepSize="0.0625"/>
<TypeDefinitions><Float64Type name="Flow" min="-2" max="5" nominal="30"/></TypeDefinitions>
<ModelVariables>
<Float64 name="u" valueReference="0" causality="input" declaredType="Flow"><Alias name="valve"/></Float64>
<Float64 name="x" valueReference="1"/><Float64 name="der(x)" valueReference="2" derivative="1"/>
<Float64 name="y" valueReference="3" causality="output"><Alias name="level"/></Float64>
<Float64 name="A" valueReference="4" causality="parameter"><Dimension start="2"/><Dimension valueReference="5"/><Alias name="M"/></Float64>
<UInt64 name="n" valueReference="5" causality="structuralParameter" start="1" min="1" max="4"/>
</ModelVariables>
<ModelStructure><ContinuousStateDerivative valueReference="2"/></ModelStructure>
</fmiModelDescription>
""";

  @TempDir Path folder;

  @BeforeEach
  void needsACompiler() {
    assumeTrue(CCompiler.find().isPresent(), "There is no C compiler.");
  }

  private Path pack(int version, String xml, String source, String... others) throws IOException {
    byte[] binary = CCompiler.sharedLibrary(Files.writeString(folder.resolve("unit.c"), source));
    Path file = folder.resolve("unit.fmu");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      zip.putNextEntry(new ZipEntry("modelDescription.xml"));
      zip.write(xml.getBytes(StandardCharsets.UTF_8));
      for (String name : Stream.concat(Stream.of("unit"), Stream.of(others)).toList()) {
        zip.putNextEntry(new ZipEntry(Unit.binary(version, name)));
        zip.write(binary);
      }
    }
    return file;
  }

  private static String springSource(int stiffness) throws IOException {
    return "#define STIFFNESS "
        + stiffness
        + "\n"
        + Files.readString(Path.of("src/test/resources/spring2.c"));
  }

  private Path spring() throws IOException {
    return pack(2, SPRING, springSource(2));
  }

  private Path matrix() throws IOException {
    return pack(3, MATRIX, Files.readString(Path.of("src/test/resources/matrix3.c")));
  }

  private Path problem(String plant, String simulation, String parameters) throws IOException {
    return Files.writeString(
        folder.resolve("p.yaml"),
        "plant: {time: continuous, "
            + plant
            + "}\n"
            + "noise: {at: inputs, covariance: 0.0001}\n"
            + "limits: {input: {min: -4, max: 3}, violation: 0.05}\n"
            + "simulation: {runs: 4, steps: 5, "
            + simulation
            + "fmu: {file: unit.fmu, parameters: {"
            + parameters
            + "}}}\n");
  }

  private Path onSpring(String simulation, String parameters) throws IOException {
    return problem(
        "dt: 0.1, A: [[0, 1], [-2, -1]], B: [0, 1], states: [x, v], inputs: [u]",
        simulation,
        parameters);
  }

  private Path onMatrix(double dt, String parameters) throws IOException {
    return problem("dt: " + dt + ", A: -1, B: 1, states: [level], inputs: [valve]", "", parameters);
  }

  private static void assertRefused(Path problem, String... causes) {
    Outcome outcome = satmpc("run", problem);
    assertEquals(2, outcome.status(), outcome.err());
    for (String cause : causes) {
      assertTrue(outcome.err().contains(cause), outcome.err());
    }
  }

  private static double firstState(Path file) {
    ProblemSpec problem = ProblemFile.read(file);
    try (UnitPlant plant =
        UnitPlant.open(
            problem.simulation().unit().orElseThrow(), problem.plant(), problem.sensors())) {
      SimulatedPlant.Run run =
          plant.start(
              problem.simulation().initial().orElse(new double[0]),
              new double[1],
              new double[0],
              new SplittableRandom(1));
      return run.state()[0];
    }
  }

  private ProblemSpec initAndRun(Path unit) throws IOException {
    Path file = folder.resolve("new.yaml");
    Outcome outcome = satmpc("init", file, "--from", unit);
    assertEquals(0, outcome.status(), outcome.err());
    assertTrue(satmpc("run", file, "--runs", 2, "--json").json().has("meanCost"));
    return ProblemFile.read(file);
  }

  @Test
  void instancesDoNotShareTheGlobalsOfTheirBinary() throws IOException {
    try (Unit unit = Unit.forCoSimulation(spring());
        Instance one = new Instance(unit);
        Instance other = new Instance(unit)) {
      Variable input = unit.description().find("u").orElseThrow();
      one.set(input, 1);
      other.set(input, 2);
      assertEquals(1, one.get(input));
      assertEquals(2, other.get(input));
      assertFalse(unit.isSingle());
    }
  }

  @Test
  void aUnitWithFurtherLibrariesRunsAlone() throws IOException {
    try (Unit unit = Unit.forCoSimulation(pack(2, SPRING, springSource(2), "runtime"))) {
      assertTrue(unit.isSingle());
    }
  }

  @Test
  @Tag("survey")
  @DisabledOnOs(OS.WINDOWS)
  void aUnitThatEndsTheProcessLeavesNoFolder() throws IOException, InterruptedException {
    spring();
    Path temporary = Files.createDirectory(folder.resolve("temporary"));
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Djava.io.tmpdir=" + temporary,
                "-cp",
                System.getProperty("java.class.path")
                    + File.pathSeparator
                    + System.getProperty("jdk.module.path", ""),
                Main.class.getName(),
                "run",
                onSpring("", "fault: 2").toString())
            .redirectErrorStream(true)
            .start();
    String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(9, process.waitFor(), said);
    for (int i = 0; i < 100 && !unitsIn(temporary).isEmpty(); i++) {
      Thread.sleep(50);
    }
    assertEquals(List.of(), unitsIn(temporary));
  }

  private static List<Path> unitsIn(Path temporary) throws IOException {
    try (Stream<Path> files = Files.list(temporary)) {
      return files
          .filter(file -> Objects.toString(file.getFileName()).startsWith("satmpc-unit"))
          .toList();
    }
  }

  @Test
  void whatTheUnitDoesNotKeepIsRefused() throws IOException {
    spring();
    assertRefused(
        onSpring("initial: [0.5, 0], ", ""), "simulation.initial sets", "to 0.5", "with 1e-12");
    assertRefused(onSpring("", "k: 3"), "simulation.fmu.parameters sets", "to 3", "with 2");
    assertEquals(0.5, firstState(onSpring("initial: [0.5, 0.25], ", "x0: 0.5")));
  }

  @Test
  void messagesAreFilledInAndTheFirstAreKept() throws IOException {
    spring();
    assertRefused(
        onSpring("", "fault: 1"),
        "It says: Dämpfer: x is 2.50 in #-7, 100% of 1099511627776, 5% slower | 1 2 3 4 5 6 7 8 9"
            + " 10.5 ab 1.000000e-03 | Retry 0",
        "Retry 5 | ... | Retry 99");
  }

  @Test
  void aTinyStartValueKeepsItsSlope() throws IOException {
    Mat exact = Mat.of(new double[][] {{0, 1, 0}, {-2, -1, 1}, {0, 1, 0}});
    assertEquals(0, Linearisation.of(spring()).jacobian().minus(exact).maxAbs(), 1e-8);
  }

  @Test
  void theStepFollowsASmallNominalValue() throws IOException {
    // With x' = 1e-12 sin(1e12 x), the slope at 1e-12 is cos 1.
    String source =
        "#include <math.h>\n"
            + springSource(2).replace("v[X_RATE] = v[V]", "v[X_RATE] = 1e-12 * sin(1e12 * v[X])");
    Path unit =
        pack(
            2,
            SPRING.replace("calculated\"><Real/>", "calculated\"><Real nominal=\"1e-12\"/>"),
            source);
    assertEquals(Math.cos(1), Linearisation.of(unit).jacobian().get(0, 0), 1e-8);
  }

  @Test
  void anOutputThatIsComputedOnDemandKeepsItsSlope() throws IOException {
    String output =
        "<ScalarVariable name='y' valueReference='8' causality='output'><Real/></ScalarVariable>";
    Path unit =
        pack(2, SPRING.replace("</ModelVariables>", output + "</ModelVariables>"), springSource(2));
    assertArrayEquals(new double[] {3, 0, 0}, Linearisation.of(unit).jacobian().row(3), 1e-8);
  }

  @Test
  void initGuessesLimitsBetweenWhichThePlantCanRest() throws IOException {
    // With no spring and a load of 10, only u = -10 holds the mass.
    String unlimited = SPRING.replace("declaredType=\"Force\" max=\"3\"", "");
    ProblemSpec problem =
        initAndRun(pack(2, unlimited, springSource(0).replace("v[V] + 1;", "v[V] + 10;")));
    assertTrue(problem.limits().inputMin()[0] < -10);
  }

  @Test
  void initLeavesOutALoadThatASpeedDoesNotShow() throws IOException {
    ProblemSpec problem = initAndRun(spring());
    assertTrue(problem.sensors().isPresent() && problem.plant().unmeasured().isEmpty());
    assertTrue(problem.simulation().unit().isPresent());
    assertArrayEquals(new double[] {-4}, problem.limits().inputMin());
    assertArrayEquals(new double[] {3}, problem.limits().inputMax());
  }

  @Test
  void initMeasuresTheStateWhereTheOutputsMissAnIntegrator() throws IOException {
    ProblemSpec problem = initAndRun(pack(2, SPRING, springSource(0)));
    assertTrue(problem.sensors().isEmpty() && problem.simulation().unit().isPresent());
  }

  @Test
  void initWritesNothingForAPlantThatCannotBeStabilised() throws IOException {
    Path unit = pack(2, SPRING, springSource(-2).replace("= v[U] -", "= -"));
    Outcome outcome = satmpc("init", folder.resolve("new.yaml"), "--from", unit);
    assertTrue(outcome.status() != 0 && outcome.err().contains("not stabilisable"), outcome.err());
    assertFalse(Files.exists(folder.resolve("new.yaml")));
  }

  @Test
  void initSaysWhyItLeavesOutACoSimulationThatFails() throws IOException {
    ProblemSpec problem =
        initAndRun(pack(2, SPRING, springSource(2).replace("v[FAULT] == 1", "1")));
    assertTrue(problem.simulation().unit().isEmpty());
    assertTrue(Files.readString(folder.resolve("new.yaml")).contains("fmi2DoStep returned Error"));
  }

  @Test
  void aliasesSubscriptsAndStructuralParametersReachTheUnit() throws IOException {
    matrix();
    for (Map.Entry<String, Integer> setting :
        Map.of(
                "'A[2,1]': 7", 70,
                "'A[2,1]': 7, 'M[1, 3]': 5, n: 3", 7500,
                "n: 2, 'A[4]': 1, 'A[1][2]': 2", 1020)
            .entrySet()) {
      assertEquals((double) setting.getValue(), firstState(onMatrix(0.125, setting.getKey())));
    }
    assertRefused(onMatrix(0.125, "'A[1,2]': 1"), "no numeric variable", "A[1,1], A[2,1]");
    assertRefused(onMatrix(0.125, "n: 5"), "whole number from 1 to 4");
  }

  @Test
  void theSampleTimeIsAMultipleOfTheInternalStep() throws IOException {
    ProblemSpec problem = initAndRun(matrix());
    assertEquals(3 * 0.0625, problem.dt().orElseThrow());
    assertEquals(List.of("u"), problem.plant().inputNames());
    assertArrayEquals(new double[] {5}, problem.limits().inputMax());
    assertRefused(onMatrix(0.1, ""), "fixedInternalStepSize of 0.0625", "such as 0.125");
  }
}
