/** Internal: the hard limits on the input. */
@NullMarked
package org.satmpc.actuator;

import org.jspecify.annotations.NullMarked;
