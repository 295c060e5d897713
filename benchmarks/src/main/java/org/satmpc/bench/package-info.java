/** Benchmarks and the soak. Run them from the repository's root. */
@NullMarked
package org.satmpc.bench;

import org.jspecify.annotations.NullMarked;
