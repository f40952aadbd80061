/** What the two stages share: life cycle, routing, duplicate detection and health. */
@NullMarked
package io.gramstream.internal.streams.stage;

import org.jspecify.annotations.NullMarked;
