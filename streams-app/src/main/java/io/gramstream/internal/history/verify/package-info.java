/** Checks published fits against a replay of their events. */
@NullMarked
package io.gramstream.internal.history.verify;

import org.jspecify.annotations.NullMarked;
