/** Internal: the dual active-set method for least-distance problems. */
@NullMarked
package org.satmpc.activeset;

import org.jspecify.annotations.NullMarked;
