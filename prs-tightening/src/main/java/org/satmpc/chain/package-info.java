/** Internal: the chain of shapes, a bound on the error under any noise law. */
@NullMarked
package org.satmpc.chain;

import org.jspecify.annotations.NullMarked;
