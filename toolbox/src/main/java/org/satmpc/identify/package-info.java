/** Finds a model, its noise and its uncertainty from logs, and writes them as a problem. */
@NullMarked
package org.satmpc.identify;

import org.jspecify.annotations.NullMarked;
