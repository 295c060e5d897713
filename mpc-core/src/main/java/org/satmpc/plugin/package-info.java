/** Internal: finding plugins by name. */
@NullMarked
package org.satmpc.plugin;

import org.jspecify.annotations.NullMarked;
