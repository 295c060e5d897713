/** Internal: the problem file. */
@NullMarked
package org.satmpc.problem;

import org.jspecify.annotations.NullMarked;
