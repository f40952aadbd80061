/** Configures, starts and supervises Kafka Streams. */
@NullMarked
package io.gramstream.internal.streams.runtime;

import org.jspecify.annotations.NullMarked;
