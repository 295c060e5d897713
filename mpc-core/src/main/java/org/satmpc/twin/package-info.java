/** Internal: what each model of a set would make of the applied inputs. */
@NullMarked
package org.satmpc.twin;

import org.jspecify.annotations.NullMarked;
