/** Internal: wording of numbers and errors, size limits, and safe file output. */
@NullMarked
package org.satmpc.support;

import org.jspecify.annotations.NullMarked;
