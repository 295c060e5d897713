package org.satmpc.fmi;

import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.zip.ZipException;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.FileNames;
import org.satmpc.files.Numbers;

/** A unit whose binary is loaded. Closing it frees every instance and file. */
public final class Unit implements AutoCloseable {
  static final String CO_SIMULATION = "CoSimulation";
  static final String MODEL_EXCHANGE = "ModelExchange";

  final String file;
  final String kind;
  final Path resources;
  final Set<Instance> instances = ConcurrentHashMap.newKeySet();
  final Binaries binaries;

  private final Archive archive;
  private final Description description;

  private Unit(Path path, Archive archive, String kind, Map<String, Double> parameters)
      throws IOException {
    this.archive = archive;
    this.kind = kind;
    file = FileNames.show(path);
    archive.unpack(path);
    resources = archive.folder().resolve("resources");
    description = new Description(archive.folder().resolve("modelDescription.xml"), parameters);
    Checks.require(
        description.is(kind),
        "it is not a "
            + (kind.equals(CO_SIMULATION) ? "co-simulation" : "model-exchange")
            + " unit. Export it as one.");
    String identifier = description.attribute(kind, "modelIdentifier");
    Checks.require(
        identifier.matches("\\w+"),
        "its modelIdentifier " + Numbers.quote(identifier) + " is not a C name.");
    String binary = binary(description.version, identifier);
    Checks.require(
        Files.isRegularFile(archive.folder().resolve(binary)),
        "it has no binary for this machine, " + binary + ". Export it for this platform.");
    binaries = new Binaries(archive.folder(), binary);
  }

  public static Unit forCoSimulation(Path path) {
    return open(path, CO_SIMULATION, Map.of());
  }

  /** Opens a unit whose arrays have the sizes that some parameters, to be set, give them. */
  static Unit open(Path path, String kind, Map<String, Double> parameters) {
    Archive archive = null;
    Unit unit = null;
    try {
      archive = new Archive();
      unit = new Unit(path, archive, kind, parameters);
      return unit;
    } catch (ZipException notZip) {
      throw new InvalidProblemException(
          "The unit "
              + FileNames.show(path)
              + " is not a sound zip archive: "
              + notZip.getMessage()
              + ".");
    } catch (IOException error) {
      throw FileNames.unreadable(path, error);
    } catch (IllegalArgumentException wrong) {
      throw new InvalidProblemException(
          "The unit " + FileNames.show(path) + " cannot be used: " + wrong.getMessage());
    } finally {
      if (unit == null && archive != null) {
        archive.close();
      }
    }
  }

  /** Returns where a unit keeps its binary for this machine. */
  public static String binary(int version, String identifier) {
    String system = Platform.isWindows() ? "windows" : Platform.isMac() ? "darwin" : "linux";
    String folder =
        version == 2
            ? system.replace("windows", "win") + (Platform.is64Bit() ? "64" : "32")
            : Platform.ARCH.replace('-', '_') + "-" + system;
    return "binaries/"
        + folder
        + "/"
        + identifier
        + (Platform.isWindows() ? ".dll" : Platform.isMac() ? ".dylib" : ".so");
  }

  public Description description() {
    return description;
  }

  /** Tells whether a process may have only one instance at a time, or safely so. */
  public boolean isSingle() {
    return binaries.hasCompanions()
        || description.attribute(kind, "canBeInstantiatedOnlyOncePerProcess").matches("true|1");
  }

  /**
   * Finds a variable that a key of the problem names, and says what there is of a causality if it
   * is not there.
   */
  public Variable variable(String key, String name, String causality) {
    return description
        .find(name)
        .filter(found -> !causality.equals("input") || found.causality().equals(causality))
        .orElseThrow(
            () ->
                new InvalidProblemException(
                    "The unit "
                        + file
                        + " has no numeric "
                        + (causality.equals("input") ? "input " : "variable ")
                        + Numbers.quote(name)
                        + ", which "
                        + key
                        + " needs. Its "
                        + causality
                        + "s are: "
                        + description.all(causality).stream()
                            .limit(20)
                            .map(Variable::name)
                            .collect(Collectors.joining(", "))
                        + "."));
  }

  @Override
  public void close() {
    List.copyOf(instances).forEach(Instance::close);
    binaries.close();
    archive.close();
  }
}
