/** Internal: the linear loops that a controller closes around a plant, and their margins. */
@NullMarked
package org.satmpc.robust;

import org.jspecify.annotations.NullMarked;
