/**
 * Internal: the search for K and P. It may be approximate, since every tube is certified
 * afterwards.
 */
@NullMarked
package org.satmpc.design;

import org.jspecify.annotations.NullMarked;
