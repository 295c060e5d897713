/** The two ways in which a problem can be refused. */
@NullMarked
package org.satmpc.error;

import org.jspecify.annotations.NullMarked;
