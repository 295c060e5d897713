/** Internal: where to rest. */
@NullMarked
package org.satmpc.target;

import org.jspecify.annotations.NullMarked;
