/** Writes rows to a topic as events. */
@NullMarked
package io.gramstream.internal.cli.send;

import org.jspecify.annotations.NullMarked;
