/** Internal: results for people and programs, as text, JSON, CSV and self-contained HTML. */
@NullMarked
package org.satmpc.report;

import org.jspecify.annotations.NullMarked;
