/** Adds history to a running model. */
@NullMarked
package io.gramstream.internal.history.backfill;

import org.jspecify.annotations.NullMarked;
