/* Two tanks in a row, which drain by Torricelli's law. Levels are in metres, and time in seconds. */
#include <math.h>
#include <stdlib.h>

enum { UPPER, LOWER, UPPER_RATE, LOWER_RATE, PUMP, OUTLET, VARIABLES };

typedef struct { double value[VARIABLES]; } Tanks;

static Tanks *create(void) {
  Tanks *tanks = malloc(sizeof *tanks);
  if (tanks) *tanks = (Tanks){{1, 1, 0, 0, 0.5, 0.02}};
  return tanks;
}

static void update(double *v) {
  double between = 0.02 * sqrt(fmax(v[UPPER], 0));
  v[UPPER_RATE] = 0.04 * v[PUMP] - between;
  v[LOWER_RATE] = between - v[OUTLET] * sqrt(fmax(v[LOWER], 0));
}

/* Returns FMI's status: 0, or 3 once a tank has overflowed. */
static int advance(double *v, double time) {
  for (int i = 0; i < 50; i++) {
    update(v);
    v[UPPER] += time / 50 * v[UPPER_RATE];
    v[LOWER] += time / 50 * v[LOWER_RATE];
  }
  return v[UPPER] > 5 || v[LOWER] > 5 ? 3 : 0;
}

static int get(Tanks *tanks, const unsigned *references, size_t count, double *values) {
  update(tanks->value);
  for (size_t i = 0; i < count; i++) {
    if (references[i] >= VARIABLES) return 3;
    values[i] = tanks->value[references[i]];
  }
  return 0;
}

static int set(Tanks *tanks, const unsigned *references, size_t count, const double *values) {
  for (size_t i = 0; i < count; i++) {
    if (references[i] >= VARIABLES) return 3;
    tanks->value[references[i]] = values[i];
  }
  return 0;
}

static const unsigned LEVELS[] = {UPPER, LOWER}, RATES[] = {UPPER_RATE, LOWER_RATE};
