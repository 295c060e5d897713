/** Internal: what the tube and the controller both derive from a plant. */
@NullMarked
package org.satmpc.plant;

import org.jspecify.annotations.NullMarked;
