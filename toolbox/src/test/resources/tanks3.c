/* The example's tanks as an FMI 3 unit, of which there may be one instance. Reference 6 is the levels as an array. */
#include "tanks.h"

static int instances;

Tanks *fmi3InstantiateCoSimulation(void) { return instances++ ? NULL : create(); }
void fmi3FreeInstance(Tanks *tanks) { instances--; free(tanks); }
int fmi3EnterInitializationMode(void) { return 0; }
int fmi3ExitInitializationMode(void) { return 0; }
int fmi3Terminate(void) { return 0; }
int fmi3GetFloat64(Tanks *tanks, const unsigned *which, size_t count, double *out, size_t values) {
  return get(tanks, *which == 6 ? LEVELS : which, values, out);
}
int fmi3SetFloat64(Tanks *tanks, const unsigned *which, size_t count, const double *in) { return set(tanks, which, count, in); }
int fmi3DoStep(Tanks *tanks, double now, double step) { return advance(tanks->value, step); }
