/** Reads a plant's log as historians, loggers and spreadsheets export it. */
@NullMarked
package org.satmpc.log;

import org.jspecify.annotations.NullMarked;
