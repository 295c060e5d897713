/** Tubes: how to compute one, what it promises, and how to store it. */
@NullMarked
package org.satmpc.tube;

import org.jspecify.annotations.NullMarked;
