/** Internal: seeded random streams. */
@NullMarked
package org.satmpc.random;

import org.jspecify.annotations.NullMarked;
