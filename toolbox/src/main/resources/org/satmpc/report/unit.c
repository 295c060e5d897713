/*
 * A satmpc controller as an FMI 2 co-simulation unit, in C99. Each instance runs org.satmpc.host.UnitServer in a
 * Java process of its own, so it cannot clash with another instance, or with a JVM inside the importer.
 * To build it for another platform:  cc -shared -fPIC -o binaries/PLATFORM/IDENTIFIER.so sources/unit.c
 */
#if !defined(_WIN32) && !defined(__APPLE__) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L
#endif
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_PATH 4096
#include "child.h"
#include "unit.h"

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif
#ifdef FMI2_FUNCTION_PREFIX
#define JOIN(a, b) a##b
#define PREFIXED(a, b) JOIN(a, b)
#define FMI(name) PREFIXED(FMI2_FUNCTION_PREFIX, fmi2##name)
#else
#define FMI(name) fmi2##name
#endif

enum { FINE = 0, WARNING = 1, DISCARD = 2, FAILED = 3 };
enum { CO_SIMULATION = 1, NO_MEASUREMENT = 3, NO_MEASUREMENT_REASON = 2, REALS = RECEIVED + SENT };

/* The start of fmi2CallbackFunctions. */
typedef struct {
  void (*logger)(void *, const char *, int, const char *, const char *, ...);
  void *allocate, *release, *finished, *environment;
} Callbacks;

typedef struct {
  Callbacks callbacks;
  char name[256];
  Child child;
  int warned;
  /* The request and then the answer: fresh, the real variables, guaranteed, the status and the reason. */
  double values[1 + REALS + 3];
  /* The rest of the request: limits, prices and zones. Their value references follow those of the other reals. */
  double adjustments[ADJUSTMENTS];
} Unit;

static int say(Unit *unit, int status, const char *message) {
  if (unit->callbacks.logger) {
    unit->callbacks.logger(unit->callbacks.environment, unit->name, status, "satmpc", message);
  }
  return status;
}

/* Turns file:///a%20b, file:/a or file://localhost/a into a path. */
static int to_path(const char *uri, char *path) {
  size_t length = 0;
  unsigned code;
  if (!uri || strlen(uri) > LONGEST_PATH - 64) return 0;
  if (!strncmp(uri, "file:", 5)) uri += 5;
  if (!strncmp(uri, "//localhost/", 12)) uri += 11;
  if (!strncmp(uri, "///", 3)) uri += 2;
  if (uri[0] == '/' && uri[1] && uri[2] == ':') uri++;
  for (; *uri; uri++) {
    int escaped = *uri == '%' && uri[1] && uri[2] && sscanf(uri + 1, "%2x", &code) == 1;
    path[length++] = escaped ? (char)code : *uri;
    uri += 2 * escaped;
  }
  path[length] = 0;
  return 1;
}

static const char *start(Unit *unit, const char *resources) {
  const char *home = getenv("JAVA_HOME");
  char java[LONGEST_PATH] = "java", folder[LONGEST_PATH], jar[LONGEST_PATH + 16], ready = 0;
  char *arguments[] = {java, "-XX:+UseSerialGC", "-XX:+DisplayVMOutputToStderr", "-Xlog:disable",
                       "-cp", jar, "org.satmpc.host.UnitServer", folder, NULL};
  if (!to_path(resources, folder)) return "The location of the unit's resources is missing or too long.";
  snprintf(jar, sizeof jar, "%s/satmpc.jar", folder);
  if (home && *home) snprintf(java, sizeof java, "%s/bin/java", home);
  if (!child_start(&unit->child, arguments)) {
    return home && *home ? "No JVM was found in JAVA_HOME. This unit needs Java 17 or later."
                         : "No JVM was found. This unit needs Java 17 or later, on the PATH or in JAVA_HOME.";
  }
  if (child_exchange(&unit->child, &ready, 1, 0) && ready == 1) return NULL;
  child_end(&unit->child);
  return "The JVM ended before the controller was ready. It must be Java 17 or later; see the standard error.";
}

EXPORTED int FMI(Reset)(Unit *unit) {
  const double starts[] = STARTS, adjustments[] = ADJUSTMENT_STARTS;
  unit->values[0] = 1;
  memcpy(unit->values + 1, starts, sizeof starts);
  memcpy(unit->adjustments, adjustments, sizeof adjustments);
  unit->values[1 + REALS] = 0;
  unit->values[2 + REALS] = NO_MEASUREMENT;
  unit->values[3 + REALS] = NO_MEASUREMENT_REASON;
  return FINE;
}

EXPORTED Unit *FMI(Instantiate)(const char *name, int type, const char *guid, const char *resources,
                                const Callbacks *callbacks, int visible, int logging) {
  Unit *unit = calloc(1, sizeof *unit);
  const char *failure;
  if (!unit) return NULL;
  if (callbacks) unit->callbacks = *callbacks;
  snprintf(unit->name, sizeof unit->name, "%s", name ? name : "");
  failure = type != CO_SIMULATION          ? "This unit is for co-simulation only."
            : !guid || strcmp(guid, GUID) ? "The GUID is not that of this unit."
                                          : start(unit, resources);
  if (failure) {
    say(unit, FAILED, failure);
    free(unit);
    return NULL;
  }
  FMI(Reset)(unit);
  return unit;
}

EXPORTED void FMI(FreeInstance)(Unit *unit) {
  if (unit) child_end(&unit->child);
  free(unit);
}

EXPORTED int FMI(DoStep)(Unit *unit, double time, double step, int committed) {
  if (SAMPLE_TIME > 0 && fabs(step - SAMPLE_TIME) > 1e-3 * SAMPLE_TIME && !unit->warned) {
    unit->warned = 1;
    say(unit, WARNING, "Each step is one sample, but the step size is not plant.dt. The promise assumes that it is.");
  }
  if (!child_exchange(&unit->child, unit->values, sizeof(double) * (1 + RECEIVED), 1) ||
      !child_exchange(&unit->child, unit->adjustments, sizeof unit->adjustments, 1) ||
      !child_exchange(&unit->child, unit->values + 1 + RECEIVED, sizeof(double) * (SENT + 3), 0)) {
    unit->values[1 + REALS] = 0;
    return say(unit, FAILED, "The controller's JVM has ended.");
  }
  unit->values[0] = 0;
  return FINE;
}

static int unknown(Unit *unit) { return say(unit, FAILED, "The unit has no such variable, or it cannot be set."); }

static double *real(Unit *unit, unsigned reference) {
  return reference < REALS ? unit->values + 1 + reference : unit->adjustments + (reference - REALS);
}

EXPORTED int FMI(GetReal)(Unit *unit, const unsigned *references, size_t count, double *values) {
  for (size_t i = 0; i < count; i++) {
    if (references[i] >= REALS + ADJUSTMENTS) return unknown(unit);
    values[i] = *real(unit, references[i]);
  }
  return FINE;
}

/* Importers write the start values of outputs too. Those are taken, and the first step replaces them. */
EXPORTED int FMI(SetReal)(Unit *unit, const unsigned *references, size_t count, const double *values) {
  for (size_t i = 0; i < count; i++) {
    int output = references[i] >= RECEIVED && references[i] < REALS;
    if (references[i] >= REALS + ADJUSTMENTS || (output && !unit->values[0])) return unknown(unit);
    *real(unit, references[i]) = values[i];
  }
  return FINE;
}

static int get_flag(Unit *unit, const unsigned *references, size_t count, int *values, int first, unsigned flags) {
  for (size_t i = 0; i < count; i++) {
    if (references[i] >= flags) return unknown(unit);
    values[i] = (int)unit->values[first + references[i]];
  }
  return FINE;
}

EXPORTED int FMI(GetBoolean)(Unit *unit, const unsigned *references, size_t count, int *values) {
  return get_flag(unit, references, count, values, 1 + REALS, 1);
}

EXPORTED int FMI(GetInteger)(Unit *unit, const unsigned *references, size_t count, int *values) {
  return get_flag(unit, references, count, values, 2 + REALS, 2);
}

EXPORTED const char *FMI(GetVersion)(void) { return "2.0"; }
EXPORTED const char *FMI(GetTypesPlatform)(void) { return "default"; }

/* The rest has nothing to do. The caller removes a call's arguments, so those that are not used are left out. */
#define IGNORED(name) \
  EXPORTED int FMI(name)(Unit *unit, const void *references, size_t count) { \
    return count && !unit->values[0] ? unknown(unit) : FINE; \
  }
#define ANSWER(name, status) \
  EXPORTED int FMI(name)(Unit *unit) { return status; }
#define REFUSED(name) ANSWER(name, say(unit, FAILED, "fmi2" #name " is not supported."))

IGNORED(SetInteger) IGNORED(SetBoolean) IGNORED(GetString) IGNORED(SetString)
ANSWER(SetDebugLogging, FINE) ANSWER(SetupExperiment, FINE) ANSWER(Terminate, FINE)
ANSWER(EnterInitializationMode, FINE) ANSWER(ExitInitializationMode, FINE)
ANSWER(GetStatus, DISCARD) ANSWER(GetRealStatus, DISCARD) ANSWER(GetIntegerStatus, DISCARD)
ANSWER(GetBooleanStatus, DISCARD) ANSWER(GetStringStatus, DISCARD)
REFUSED(GetFMUstate) REFUSED(SetFMUstate) REFUSED(FreeFMUstate) REFUSED(SerializedFMUstateSize)
REFUSED(SerializeFMUstate) REFUSED(DeSerializeFMUstate) REFUSED(GetDirectionalDerivative)
REFUSED(SetRealInputDerivatives) REFUSED(GetRealOutputDerivatives) REFUSED(CancelStep)
