/**
 * What a controller has been told about the steps ahead: set-points, measured disturbances and
 * limits.
 */
@NullMarked
package org.satmpc.preview;

import org.jspecify.annotations.NullMarked;
