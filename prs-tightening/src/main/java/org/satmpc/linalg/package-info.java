/** Internal: dense linear algebra on EJML, and the matrix equations that EJML lacks. */
@NullMarked
package org.satmpc.linalg;

import org.jspecify.annotations.NullMarked;
