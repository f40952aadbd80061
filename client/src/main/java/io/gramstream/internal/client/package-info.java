/** Fills an event from maps, JSON values and Avro records. */
@NullMarked
package io.gramstream.internal.client;

import org.jspecify.annotations.NullMarked;
