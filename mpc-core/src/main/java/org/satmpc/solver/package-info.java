/** Internal: the QP back ends that ship with the controller. */
@NullMarked
package org.satmpc.solver;

import org.jspecify.annotations.NullMarked;
