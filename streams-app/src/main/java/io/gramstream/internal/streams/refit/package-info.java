/** The client side of a refit request. */
@NullMarked
package io.gramstream.internal.streams.refit;

import org.jspecify.annotations.NullMarked;
