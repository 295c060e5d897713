/**
 * Internal: the QP and its plans. States and inputs here are scaled deviations from a steady state,
 * the origin.
 */
@NullMarked
package org.satmpc.planner;

import org.jspecify.annotations.NullMarked;
