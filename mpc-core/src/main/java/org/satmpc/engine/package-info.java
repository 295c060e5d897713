/**
 * Internal: the controllers. States and inputs here are scaled deviations from an origin, usually
 * the target, unless a comment says that they are in the user's units.
 */
@NullMarked
package org.satmpc.engine;

import org.jspecify.annotations.NullMarked;
