/** Sufficient statistics that merge, by fold and by bucket of a sliding window. */
@NullMarked
package io.gramstream.internal.aggregate;

import org.jspecify.annotations.NullMarked;
