/** Reads ranges of a topic outside any consumer group. */
@NullMarked
package io.gramstream.internal.history.replay;

import org.jspecify.annotations.NullMarked;
