/** Internal: checks on what users give, and the size limits. */
@NullMarked
package org.satmpc.check;

import org.jspecify.annotations.NullMarked;
