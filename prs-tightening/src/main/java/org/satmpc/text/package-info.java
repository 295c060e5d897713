/** Internal: words and numbers for messages. */
@NullMarked
package org.satmpc.text;

import org.jspecify.annotations.NullMarked;
