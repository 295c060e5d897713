/** Internal: what the controller takes the state to be. */
@NullMarked
package org.satmpc.estimator;

import org.jspecify.annotations.NullMarked;
