/** Serialisation of stored values and published records, and schema ids. Not public API. */
@NullMarked
package io.gramstream.internal.schemas;

import org.jspecify.annotations.NullMarked;
