/**
 * Internal: the certificate, and one class for each bound on the error. The theory page derives
 * them.
 */
@NullMarked
package org.satmpc.bound;

import org.jspecify.annotations.NullMarked;
