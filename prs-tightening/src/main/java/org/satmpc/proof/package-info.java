/** Internal: a tube with all that proves it, and the problem that it is for. */
@NullMarked
package org.satmpc.proof;

import org.jspecify.annotations.NullMarked;
