/** Turns an event and coefficients into a prediction. */
@NullMarked
package io.gramstream.internal.features.predict;

import org.jspecify.annotations.NullMarked;
