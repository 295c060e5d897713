/** Internal: the controllers that ship, as plugins. */
@NullMarked
package org.satmpc.provider;

import org.jspecify.annotations.NullMarked;
