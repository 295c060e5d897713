/** What the user knows: the plant, its noise and its limits. Every value here is immutable. */
@NullMarked
package org.satmpc.model;

import org.jspecify.annotations.NullMarked;
