package org.satmpc.fmi;

import com.sun.jna.CallbackReference;
import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.text.Text;

/**
 * One instance of a unit, used by one thread. A call that fails throws, with what the unit logged.
 */
public final class Instance implements AutoCloseable {
  private static final List<String> STATUSES =
      List.of("OK", "Warning", "Discard", "Error", "Fatal", "Pending");
  private static final int FATAL = 4;
  private static final int MOST_EVENTS = 1000;

  private final Unit unit;
  private final boolean third;

  /** It lives as long as the unit lists this instance. */
  private final Messages messages;

  private final Binaries.Copy binary;
  private final Pointer handle;

  /** FMI 2's callbacks, and then room for what calls write. */
  private final Memory callbacks = new Memory(64);

  private final Memory flags = new Memory(64);
  private boolean initialised;
  private int worst;
  private double time;

  public Instance(Unit unit) {
    this.unit = unit;
    third = unit.description().version == 3;
    time = unit.description().startTime;
    messages = new Messages(unit.description());
    try {
      binary = unit.binaries.take();
    } catch (IOException | InvalidProblemException failed) {
      throw new InvalidProblemException(
          "The unit "
              + unit.file
              + " cannot be loaded once more, so use fewer threads: "
              + failed.getMessage());
    }
    Pointer created = instantiate();
    if (created == null) {
      throw new InvalidProblemException(
          "The unit " + unit.file + " could not be instantiated." + messages.said());
    }
    handle = created;
    unit.instances.add(this);
  }

  /** Finds a function by its name without the version's prefix. */
  private Optional<Function> optional(String name) {
    return binary.function((third ? "fmi3" : "fmi2") + name);
  }

  private Function function(String name) {
    return optional(name)
        .orElseThrow(
            () ->
                new InvalidProblemException(
                    "The unit "
                        + unit.file
                        + " lacks the function fmi"
                        + unit.description().version
                        + name
                        + "."));
  }

  private @Nullable Pointer instantiate() {
    boolean cosimulation = unit.kind.equals(Unit.CO_SIMULATION);
    String token = unit.description().token;
    Pointer log = CallbackReference.getFunctionPointer(messages.logger);
    if (third) {
      // Zeros stand for false, for no environment and for no intermediate variables.
      byte no = 0;
      String path = unit.resources + java.io.File.separator;
      return function("Instantiate" + unit.kind)
          .invokePointer(
              cosimulation
                  ? new Object[] {
                    "plant",
                    token,
                    path,
                    no,
                    no,
                    no,
                    no,
                    Pointer.NULL,
                    size(0),
                    Pointer.NULL,
                    log,
                    Pointer.NULL
                  }
                  : new Object[] {"plant", token, path, no, no, Pointer.NULL, log});
    }
    NativeLibrary c = NativeLibrary.getInstance(Platform.C_LIBRARY_NAME);
    callbacks.clear();
    callbacks.write(0, new Pointer[] {log, c.getFunction("calloc"), c.getFunction("free")}, 0, 3);
    return function("Instantiate")
        .invokePointer(
            new Object[] {
              "plant",
              cosimulation ? 1 : 0,
              token,
              unit.resources.toUri().toASCIIString().replaceFirst("/$", ""),
              callbacks,
              0,
              0
            });
  }

  /** Returns a size_t, which is as wide as a pointer. */
  private static Pointer size(int count) {
    return Pointer.createConstant((long) count);
  }

  private void call(String function, Object... arguments) {
    Object[] all = new Object[arguments.length + 1];
    all[0] = handle;
    System.arraycopy(arguments, 0, all, 1, arguments.length);
    messages.beginCall();
    int status = function(function).invokeInt(all);
    worst = Math.max(worst, status);
    if (status > 1 || status < 0) {
      throw failure(
          "fmi"
              + (third ? 3 : 2)
              + function
              + " returned "
              + (status > 0 && status < STATUSES.size() ? STATUSES.get(status) : status));
    }
  }

  private InvalidProblemException failure(String what) {
    return new InvalidProblemException(
        "The unit "
            + unit.file
            + " failed at time "
            + Text.number(time, 8)
            + ": "
            + what
            + "."
            + messages.said());
  }

  /** Sets parameters, and first the structural ones, which may resize the others. */
  void configure(Map<Variable, Double> parameters) {
    List<Variable> structural =
        parameters.keySet().stream().filter(Variable::isStructural).toList();
    if (!structural.isEmpty()) {
      call("EnterConfigurationMode");
      parameters.entrySet().stream()
          .filter(entry -> structural.contains(entry.getKey()))
          .forEach(entry -> set(entry.getKey(), entry.getValue()));
      call("ExitConfigurationMode");
    }
    parameters.entrySet().stream()
        .filter(entry -> !structural.contains(entry.getKey()))
        .forEach(entry -> set(entry.getKey(), entry.getValue()));
  }

  /** Ends the setting of parameters and start values, and sets the first inputs in between. */
  public void initialise(Runnable setInputs) {
    if (third) {
      call("EnterInitializationMode", (byte) 0, 0.0, time, (byte) 0, 0.0);
    } else {
      call("SetupExperiment", 0, 0.0, time, 0, 0.0);
      call("EnterInitializationMode");
    }
    setInputs.run();
    call("ExitInitializationMode");
    initialised = true;
  }

  /** Steps a co-simulation, whose step of this number starts at that multiple of dt. */
  public void step(long step, double dt) {
    flags.clear();
    if (third) {
      call("DoStep", time, dt, (byte) 1, flags, flags.share(1), flags.share(2), flags.share(8));
    } else {
      call("DoStep", time, dt, 1);
    }
    if (flags.getByte(1) != 0) {
      throw failure("it asked to end the simulation");
    }
    time = unit.description().startTime + (step + 1) * dt;
  }

  /** Lets a model's first events settle, so that its derivatives can be read. */
  void enterContinuousTime() {
    int events = 0;
    do {
      flags.clear();
      if (third) {
        call(
            "UpdateDiscreteStates",
            flags,
            flags.share(4),
            flags.share(8),
            flags.share(12),
            flags.share(16),
            flags.share(24));
      } else {
        call("NewDiscreteStates", flags);
      }
      if (++events > MOST_EVENTS) {
        throw failure("its first events do not settle");
      }
    } while (flags.getInt(0) != 0);
    call("EnterContinuousTimeMode");
  }

  double[] states() {
    return vector("GetContinuousStates", new double[unit.description().states().size()]);
  }

  /** Returns the nominal values that the model computes for its states, or zeros if it has none. */
  double[] nominals() {
    String name = "GetNominalsOfContinuousStates";
    double[] values = new double[unit.description().states().size()];
    return optional(name).isPresent() ? vector(name, values) : values;
  }

  void moveTo(double[] state) {
    vector("SetContinuousStates", state.clone());
  }

  double[] derivatives() {
    return vector(
        third ? "GetContinuousStateDerivatives" : "GetDerivatives",
        new double[unit.description().states().size()]);
  }

  private double[] vector(String function, double[] values) {
    call(function, values, size(values.length));
    return values;
  }

  public double get(Variable variable) {
    String type = type(variable);
    Object values =
        transfer(
            "Get", variable, java.lang.reflect.Array.newInstance(carrier(type), variable.size()));
    double value = java.lang.reflect.Array.getDouble(values, variable.element());
    return type.startsWith("U") && value < 0
        ? value + Math.scalb(1.0, Integer.parseInt(type.substring(4)))
        : value;
  }

  /** Sets a variable, to the nearest value of its type. */
  public void set(Variable variable, double value) {
    Class<?> carrier = carrier(type(variable));
    Object values = java.lang.reflect.Array.newInstance(carrier, variable.size());
    if (variable.size() > 1) {
      transfer("Get", variable, values);
    }
    long whole = variable.type().equals("Boolean") ? (value >= 0.5 ? 1 : 0) : Math.round(value);
    int at = variable.element();
    if (values instanceof double[] doubles) {
      doubles[at] = value;
    } else if (values instanceof float[] floats) {
      floats[at] = (float) value;
    } else if (values instanceof long[] longs) {
      longs[at] = whole;
    } else if (values instanceof int[] ints) {
      ints[at] = (int) whole;
    } else if (values instanceof short[] shorts) {
      shorts[at] = (short) whole;
    } else {
      ((byte[]) values)[at] = (byte) whole;
    }
    transfer("Set", variable, values);
  }

  private Object transfer(String verb, Variable variable, Object values) {
    int[] reference = {variable.reference()};
    try {
      if (third) {
        call(verb + type(variable), reference, size(1), values, size(variable.size()));
      } else {
        call(verb + type(variable), reference, size(1), values);
      }
    } catch (InvalidProblemException failed) {
      throw new InvalidProblemException(
          failed.getMessage() + " The variable is " + variable.name() + ".");
    }
    return values;
  }

  private String type(Variable variable) {
    return !variable.type().equals("Enumeration") ? variable.type() : third ? "Int64" : "Integer";
  }

  private Class<?> carrier(String type) {
    return switch (type) {
      case "Real", "Float64" -> double.class;
      case "Float32" -> float.class;
      case "Int64", "UInt64" -> long.class;
      case "Int16", "UInt16" -> short.class;
      case "Int8", "UInt8" -> byte.class;
      default -> third && type.equals("Boolean") ? byte.class : int.class;
    };
  }

  /** After a fatal error the standard allows no further call, not even to free the instance. */
  @Override
  public void close() {
    if (unit.instances.contains(this) && worst != FATAL) {
      if (initialised && worst <= 1) {
        function("Terminate").invokeInt(new Object[] {handle});
      }
      function("FreeInstance").invokeVoid(new Object[] {handle});
      unit.binaries.giveBack(binary);
    }
    unit.instances.remove(this);
  }
}
