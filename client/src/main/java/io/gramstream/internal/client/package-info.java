/** Reads maps, JSON values and Avro records into an event, for the client and the decoders. */
@NullMarked
package io.gramstream.internal.client;

import org.jspecify.annotations.NullMarked;
