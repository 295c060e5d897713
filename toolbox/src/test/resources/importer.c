/* Starts an exported unit and takes a step. The argument is the URI of its resources. */
#include "unit.c"

int main(int count, char **arguments) {
  Unit *unit = fmi2Instantiate("controller", CO_SIMULATION, GUID, arguments[1], NULL, 0, 0);
  int status = unit ? fmi2DoStep(unit, 0, SAMPLE_TIME, 1) : FAILED;
  fmi2FreeInstance(unit);
  return status;
}
