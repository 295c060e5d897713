/** Internal: the blocks, wired into controllers. */
@NullMarked
package org.satmpc.loop;

import org.jspecify.annotations.NullMarked;
