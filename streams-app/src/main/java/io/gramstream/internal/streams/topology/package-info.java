/** The Kafka Streams topology. */
@NullMarked
package io.gramstream.internal.streams.topology;

import org.jspecify.annotations.NullMarked;
