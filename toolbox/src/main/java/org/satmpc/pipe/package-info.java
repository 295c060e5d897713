/** Internal: the lines of JSON that a controller answers. */
@NullMarked
package org.satmpc.pipe;

import org.jspecify.annotations.NullMarked;
