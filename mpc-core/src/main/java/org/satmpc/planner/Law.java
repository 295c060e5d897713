package org.satmpc.planner;

/** A stage's decision, gain·state + unwhiten·y, which costs ½‖y‖² more than the best one. */
record Law(double[][] gain, double[][] unwhiten) {}
