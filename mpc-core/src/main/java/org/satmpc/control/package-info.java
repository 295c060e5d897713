/** The plugin interface for controllers. */
@NullMarked
package org.satmpc.control;

import org.jspecify.annotations.NullMarked;
