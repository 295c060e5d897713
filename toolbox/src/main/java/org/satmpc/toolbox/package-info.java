/** All that the command line does, from Java. Start at {@link org.satmpc.toolbox.Problem}. */
@NullMarked
package org.satmpc.toolbox;

import org.jspecify.annotations.NullMarked;
