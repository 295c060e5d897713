/** Internal: the command line. */
@NullMarked
package org.satmpc.cli;

import org.jspecify.annotations.NullMarked;
