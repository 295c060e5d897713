/** Internal: the tube file. */
@NullMarked
package org.satmpc.tubefile;

import org.jspecify.annotations.NullMarked;
