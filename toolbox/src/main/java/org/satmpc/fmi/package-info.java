/** Runs Functional Mock-up Units of FMI 2 and 3, through JNA. */
@NullMarked
package org.satmpc.fmi;

import org.jspecify.annotations.NullMarked;
