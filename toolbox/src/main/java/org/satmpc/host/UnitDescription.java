package org.satmpc.host;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.satmpc.actuator.Actuator;
import org.satmpc.check.Checks;
import org.satmpc.control.ControllerSettings;
import org.satmpc.control.Status;
import org.satmpc.linalg.Vec;
import org.satmpc.model.Plant;
import org.satmpc.problem.ProblemSpec;

/**
 * The variables of an exported unit, for its XML and for its C source. Value references count the
 * real ones. The {@link UnitAdjustments} come after all others.
 */
final class UnitDescription {
  private final ProblemSpec problem;
  private final String identifier;
  private final String guid;
  private final List<String> names;
  private final double[] starts;
  private final int received;
  private final List<String> adjustmentNames;
  private final double[] adjustmentStarts;

  UnitDescription(ProblemSpec problem, String identifier, String guid) {
    this.problem = problem;
    this.identifier = identifier;
    this.guid = guid;
    Plant plant = problem.plant();
    names =
        Stream.of(
                problem.readingNames().stream(),
                plant.measuredNames().stream(),
                plant.outputNames().stream().map(name -> name + ".setpoint"),
                plant.inputNames().stream(),
                problem.settings().adaptsMargins()
                    ? Stream.of("marginScale")
                    : Stream.<String>empty())
            .flatMap(part -> part)
            .toList();
    Set<String> seen = new HashSet<>(List.of("guaranteed", "status", "status.reason"));
    names.forEach(
        name ->
            Checks.require(
                seen.add(name),
                "The unit would have two variables named "
                    + name
                    + ". Rename one in the problem."));
    received = names.indexOf(plant.inputNames().get(0));
    double[] resting = ControllerSettings.defaults(plant).setpoint();
    double[] readings =
        problem
            .sensors()
            .map(
                sensors ->
                    Arrays.stream(sensors.outputs(plant)).mapToDouble(i -> resting[i]).toArray())
            .orElse(plant.operatingState());
    starts =
        Stream.of(
                readings,
                plant.operatingDisturbance(),
                problem.settings().setpoint(),
                new Actuator(problem.limits(), plant.operatingInput()).last(),
                Vec.filled(names.size() - received - plant.inputs(), 1))
            .flatMapToDouble(Arrays::stream)
            .map(UnitDescription::finite)
            .toArray();
    UnitAdjustments adjustable = new UnitAdjustments(plant, problem.limits(), problem.settings());
    adjustmentNames = adjustable.names(seen);
    adjustmentStarts = Arrays.stream(adjustable.declared()).map(UnitDescription::finite).toArray();
  }

  private static double finite(double start) {
    return Double.isFinite(start) ? start : UnitServer.NONE;
  }

  private static String listed(double[] values) {
    return Arrays.stream(values).mapToObj(Double::toString).collect(Collectors.joining(", "));
  }

  String header() {
    return
"""
/* The sizes and start values of this unit. */
#define GUID "%s"
#define RECEIVED %s
#define SENT %s
#define SAMPLE_TIME %s
#define STARTS {%s}
#define ADJUSTMENTS %s
#define ADJUSTMENT_STARTS {%s}
"""
        .formatted(
            guid,
            received,
            names.size() - received,
            problem.dt().orElse(0),
            listed(starts),
            adjustmentStarts.length,
            listed(adjustmentStarts));
  }

  String xml() {
    String variables =
        IntStream.range(0, names.size())
                .mapToObj(
                    i ->
                        variable(
                            names.get(i), i, i >= received, "Real", Double.toString(starts[i])))
                .collect(Collectors.joining())
            + variable("guaranteed", 0, true, "Boolean", "false")
            + variable(
                "status",
                0,
                true,
                "Integer",
                Integer.toString(UnitServer.STATUSES.indexOf(Status.NO_MEASUREMENT)))
            + variable(
                "status.reason",
                1,
                true,
                "Integer",
                Integer.toString(SafeController.code("no-measurement")))
            + IntStream.range(0, adjustmentStarts.length)
                .mapToObj(
                    i ->
                        variable(
                            adjustmentNames.get(i),
                            names.size() + i,
                            false,
                            "Real",
                            Double.toString(adjustmentStarts[i])))
                .collect(Collectors.joining());
    return
"""
<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="%s" guid="%s" generationTool="satmpc"
    description="Each step is one sample. The status is 0 optimal, 1 fallback, 2 recovering or 3 no measurement. An input of NaN or 1e300 is a lost reading, a free set-point, or the problem's own limit, price or zone.">
  <CoSimulation modelIdentifier="%s" needsExecutionTool="true" canNotUseMemoryManagementFunctions="true">
    <SourceFiles><File name="unit.c"/></SourceFiles>
  </CoSimulation>
  <DefaultExperiment startTime="0" stepSize="%s"/>
  <ModelVariables>
%s  </ModelVariables>
  <ModelStructure>
    <Outputs>
%s    </Outputs>
  </ModelStructure>
</fmiModelDescription>
"""
        .formatted(
            escape(problem.name()),
            guid,
            identifier,
            problem.dt().orElse(1),
            variables,
            IntStream.rangeClosed(received + 1, names.size() + 3)
                .mapToObj(i -> "      <Unknown index=\"" + i + "\" dependencies=\"\"/>\n")
                .collect(Collectors.joining()));
  }

  private static String variable(
      String name, int reference, boolean output, String type, String start) {
    return "    <ScalarVariable name=\"%s\" valueReference=\"%s\" %s><%s start=\"%s\"/></ScalarVariable>\n"
        .formatted(
            escape(name),
            reference,
            output
                ? "causality=\"output\" variability=\"discrete\" initial=\"exact\""
                : "causality=\"input\"",
            type,
            start);
  }

  private static String escape(String text) {
    return text.replaceAll("[\\p{Cc}\\uFFFE\\uFFFF]", " ")
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace("\"", "&quot;");
  }
}
