/** Internal: the Kalman filter, and the error system of a loop that has one. */
@NullMarked
package org.satmpc.filter;

import org.jspecify.annotations.NullMarked;
