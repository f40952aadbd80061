/** Turns an event into a row of features. */
@NullMarked
package io.gramstream.internal.features.encoding;

import org.jspecify.annotations.NullMarked;
