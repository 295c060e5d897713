/** Internal: linear plants in simulation. */
@NullMarked
package org.satmpc.plantsim;

import org.jspecify.annotations.NullMarked;
