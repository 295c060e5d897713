/** Internal: the blocks, wired into controllers. */
@NullMarked
package org.satmpc.controller;

import org.jspecify.annotations.NullMarked;
