/*
 * An FMI 3 unit with a structural parameter n, and a 2 by n parameter A that starts at 0. Its state has
 * x' = u - x, and its output is x + the sum of 10^i times the i-th stored element of A.
 */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { U, X, RATE, Y, A, N };

typedef struct { double v[A], a[8]; uint64_t n; int configuring; } Unit;

static void update(Unit *unit) {
  unit->v[RATE] = unit->v[U] - unit->v[X];
  unit->v[Y] = unit->v[X];
  for (int i = 0; i < 8; i++) unit->v[Y] += pow(10, i) * unit->a[i];
}

Unit *fmi3InstantiateCoSimulation(void) {
  Unit *unit = calloc(1, sizeof *unit);
  if (unit) unit->n = 1;
  return unit;
}

int fmi3GetFloat64(Unit *unit, const unsigned *which, size_t count, double *out, size_t values) {
  if (values != (*which == A ? 2 * unit->n : 1)) return 3;
  update(unit);
  memcpy(out, *which == A ? unit->a : unit->v + *which, values * sizeof *out);
  return 0;
}

int fmi3SetFloat64(Unit *unit, const unsigned *which, size_t count, const double *in, size_t values) {
  if (unit->configuring || values != (*which == A ? 2 * unit->n : 1)) return 3;
  memcpy(*which == A ? unit->a : unit->v + *which, in, values * sizeof *in);
  return 0;
}

int fmi3SetUInt64(Unit *unit, const unsigned *which, size_t count, const uint64_t *in) {
  unit->n = *in;
  return unit->configuring ? 0 : 3;
}

int fmi3DoStep(Unit *unit, double now, double step) {
  unit->v[X] += (unit->v[U] - unit->v[X]) * -expm1(-step);
  return 0;
}

Unit *fmi3InstantiateModelExchange(void) { return fmi3InstantiateCoSimulation(); }
int fmi3GetUInt64(Unit *unit, const unsigned *which, size_t count, uint64_t *out) { *out = unit->n; return 0; }
int fmi3EnterConfigurationMode(Unit *unit) { unit->configuring = 1; return 0; }
int fmi3ExitConfigurationMode(Unit *unit) { return unit->configuring = 0; }
int fmi3GetContinuousStates(Unit *unit, double *out) { *out = unit->v[X]; return 0; }
int fmi3SetContinuousStates(Unit *unit, const double *in) { unit->v[X] = *in; return 0; }
int fmi3GetContinuousStateDerivatives(Unit *unit, double *out) { update(unit); *out = unit->v[RATE]; return 0; }
int fmi3UpdateDiscreteStates(void) { return 0; }
int fmi3EnterContinuousTimeMode(void) { return 0; }
int fmi3EnterInitializationMode(void) { return 0; }
int fmi3ExitInitializationMode(void) { return 0; }
int fmi3Terminate(void) { return 0; }
void fmi3FreeInstance(Unit *unit) { free(unit); }
