/** The plugin interface for quadratic programming. */
@NullMarked
package org.satmpc.qp;

import org.jspecify.annotations.NullMarked;
