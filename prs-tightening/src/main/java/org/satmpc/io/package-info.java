/** Internal: JSON, and writing files whole. */
@NullMarked
package org.satmpc.io;

import org.jspecify.annotations.NullMarked;
