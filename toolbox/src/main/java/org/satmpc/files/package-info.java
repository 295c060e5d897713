/** Internal: text, tables, MAT files and YAML as people save them, read into numbers and trees. */
@NullMarked
package org.satmpc.files;

import org.jspecify.annotations.NullMarked;
