/** Estimates a problem's covariances from a log of the plant, and checks the model against it. */
@NullMarked
package org.satmpc.fit;

import org.jspecify.annotations.NullMarked;
