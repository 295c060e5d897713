/** Internal: the tightened limits and the terminal set. */
@NullMarked
package org.satmpc.constraint;

import org.jspecify.annotations.NullMarked;
