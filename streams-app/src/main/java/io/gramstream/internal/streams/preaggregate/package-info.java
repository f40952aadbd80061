/** The first stage: reduces each input partition to deltas. */
@NullMarked
package io.gramstream.internal.streams.preaggregate;

import org.jspecify.annotations.NullMarked;
