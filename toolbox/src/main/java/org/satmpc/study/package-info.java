/** Internal: the closed-loop study of a problem file, and its verdict. */
@NullMarked
package org.satmpc.study;

import org.jspecify.annotations.NullMarked;
