/** The stochastic model predictive controller. */
@NullMarked
package org.satmpc.mpc;

import org.jspecify.annotations.NullMarked;
