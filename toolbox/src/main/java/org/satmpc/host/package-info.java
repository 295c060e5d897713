/** The controller inside other programs: behind a guard, and as a unit. */
@NullMarked
package org.satmpc.host;

import org.jspecify.annotations.NullMarked;
