/** Internal: what may be promised. */
@NullMarked
package org.satmpc.supervisor;

import org.jspecify.annotations.NullMarked;
