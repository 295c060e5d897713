package org.satmpc.plant;

import org.satmpc.model.StateLimit;

/** A chance limit on row·p + perLoad·loads + constant, in the user's units. */
public record LimitRow(StateLimit limit, double[] row, double[] perLoad, double constant) {}
