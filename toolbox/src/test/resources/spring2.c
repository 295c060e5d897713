/*
 * x'' = u - k x - x' + 1 as an FMI 2 unit with the habits of exported ones: its data are global, it computes the start
 * of x and the stiffness from parameters, and it logs with formats. The test defines STIFFNESS.
 */
#include <stdlib.h>
#include <string.h>

enum { X, V, X_RATE, V_RATE, U, X_START, FAULT, K, Y, VARIABLES };

static double v[VARIABLES];
/* Y is 3 x. It is computed on demand, and not once the derivatives have been asked for. */
static int moved;
static void (*logger)(void *, const char *, int, const char *, const char *, ...);

static void update(void) {
  v[X_RATE] = v[V];
  v[V_RATE] = v[U] - v[K] * v[X] - v[V] + 1;
}

void *fmi2Instantiate(const char *name, int type, const char *guid, const char *resources, void **callbacks) {
  memcpy(&logger, callbacks, sizeof logger);
  memset(v, 0, sizeof v);
  v[X_START] = 1e-12;
  v[U] = -1;
  return v;
}

int fmi2ExitInitializationMode(void) {
  v[X] = v[X_START];
  v[K] = STIFFNESS;
  logger(NULL, "spring", 1, "log", "An old warning");
  return 0;
}

int fmi2DoStep(void *unit, double now, double step) {
  if (v[FAULT] == 2) _Exit(9);
  if (v[FAULT] == 1) {
    logger(NULL, "spring", 3, "log", "%s: #r0# is %.2f in ##%d,\n100%% of %zu, 5% slower", "D\303\244mpfer", 2.5, -7, (size_t)1 << 40);
    logger(NULL, "spring", 3, "log", "%g %g %g %g %g %g %g %g %d %g %.*s %e", 1., 2., 3., 4., 5., 6., 7., 8., 9, 10.5, 2, "abc", 1e-3);
    for (int i = 0; i < 100; i++) logger(NULL, "spring", 3, "log", "Retry %d", i);
    return 3;
  }
  for (int i = 0; i < 100; i++) {
    update();
    v[X] += step / 100 * v[X_RATE];
    v[V] += step / 100 * v[V_RATE];
  }
  return 0;
}

int fmi2GetReal(void *unit, const unsigned *which, size_t count, double *out) {
  update();
  if (moved) v[Y] = 3 * v[X];
  *out = v[*which];
  return 0;
}

int fmi2SetReal(void *unit, const unsigned *which, size_t count, const double *in) { v[*which] = *in; return 0; }
int fmi2GetContinuousStates(void *unit, double *out) { memcpy(out, v, 2 * sizeof *v); return 0; }
int fmi2SetContinuousStates(void *unit, const double *in) { moved = 1; memcpy(v, in, 2 * sizeof *v); return 0; }
int fmi2GetDerivatives(void *unit, double *out) { moved = 0; update(); memcpy(out, v + X_RATE, 2 * sizeof *v); return 0; }
int fmi2NewDiscreteStates(void *unit, int *needsMore) { return *needsMore = 0; }
int fmi2SetupExperiment(void) { return 0; }
int fmi2EnterInitializationMode(void) { return 0; }
int fmi2EnterContinuousTimeMode(void) { return 0; }
int fmi2Terminate(void) { return 0; }
void fmi2FreeInstance(void) {}
