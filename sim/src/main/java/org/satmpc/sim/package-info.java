/** Closed-loop Monte Carlo, on any model of the world. */
@NullMarked
package org.satmpc.sim;

import org.jspecify.annotations.NullMarked;
