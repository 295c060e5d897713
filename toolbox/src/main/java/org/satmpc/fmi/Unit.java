package org.satmpc.fmi;

import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.NativeLibrary;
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

  /** RTLD_NOW without RTLD_GLOBAL, since all units export the same names. */
  private static final int LOCAL = 2;

  final String file;
  final String kind;
  final Path resources;
  final Set<Instance> instances = ConcurrentHashMap.newKeySet();

  private final Archive archive;
  private final Description description;
  private final NativeLibrary library;
  private final Map<String, Function> functions = new ConcurrentHashMap<>();

  private Unit(Path path, Archive archive, String kind) throws IOException {
    this.archive = archive;
    this.kind = kind;
    file = FileNames.show(path);
    archive.unpack(path);
    resources = archive.folder().resolve("resources");
    description = new Description(archive.folder().resolve("modelDescription.xml"));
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
    try {
      library =
          NativeLibrary.getInstance(
              archive.folder().resolve(binary).toString(),
              Platform.isWindows() ? Map.of() : Map.of(Library.OPTION_OPEN_FLAGS, LOCAL));
    } catch (UnsatisfiedLinkError unloadable) {
      throw new InvalidProblemException(
          "its binary "
              + binary
              + " does not load: "
              + String.valueOf(unloadable.getMessage())
                  .lines()
                  .limit(2)
                  .collect(Collectors.joining(" ")));
    }
  }

  public static Unit forCoSimulation(Path path) {
    return open(path, CO_SIMULATION);
  }

  static Unit open(Path path, String kind) {
    Archive archive = null;
    Unit unit = null;
    try {
      archive = new Archive();
      unit = new Unit(path, archive, kind);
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

  /** Tells whether a process may have only one instance at a time. */
  public boolean isSingle() {
    return description.attribute(kind, "canBeInstantiatedOnlyOncePerProcess").matches("true|1");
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

  /** Finds a function by its name without the version's prefix. */
  Function function(String name) {
    return functions.computeIfAbsent(
        name,
        key -> {
          try {
            return library.getFunction("fmi" + description.version + name);
          } catch (UnsatisfiedLinkError missing) {
            throw new InvalidProblemException(
                "The unit " + file + " lacks the function fmi" + description.version + name + ".");
          }
        });
  }

  @Override
  public void close() {
    List.copyOf(instances).forEach(Instance::close);
    library.close();
    archive.close();
  }
}
