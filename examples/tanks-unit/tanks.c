/* The tanks as an FMI 2 unit, with just the functions that satmpc calls. Unused arguments are left out. */
#include "tanks.h"

Tanks *fmi2Instantiate(void) { return create(); }
void fmi2FreeInstance(Tanks *tanks) { free(tanks); }
int fmi2SetupExperiment(void) { return 0; }
int fmi2EnterInitializationMode(void) { return 0; }
int fmi2ExitInitializationMode(void) { return 0; }
int fmi2Terminate(void) { return 0; }
int fmi2GetReal(Tanks *tanks, const unsigned *which, size_t count, double *out) { return get(tanks, which, count, out); }
int fmi2SetReal(Tanks *tanks, const unsigned *which, size_t count, const double *in) { return set(tanks, which, count, in); }

/* Co-simulation. */
int fmi2DoStep(Tanks *tanks, double now, double step) { return advance(tanks->value, step); }

/* Model exchange. There are no events. */
int fmi2NewDiscreteStates(Tanks *tanks, int *needsMore) { return *needsMore = 0; }
int fmi2EnterContinuousTimeMode(void) { return 0; }
int fmi2GetContinuousStates(Tanks *tanks, double *out) { return get(tanks, LEVELS, 2, out); }
int fmi2SetContinuousStates(Tanks *tanks, const double *in) { return set(tanks, LEVELS, 2, in); }
int fmi2GetDerivatives(Tanks *tanks, double *out) { return get(tanks, RATES, 2, out); }
