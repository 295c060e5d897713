/** Runs a controller against an OPC UA server, on Eclipse Milo. */
@NullMarked
package org.satmpc.opcua;

import org.jspecify.annotations.NullMarked;
