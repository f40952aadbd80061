/** The second stage: merges each group's deltas, schedules its fits and publishes them. */
@NullMarked
package io.gramstream.internal.streams.merge;

import org.jspecify.annotations.NullMarked;
