/** The embedded Kafka broker. */
@NullMarked
package io.gramstream.internal.cli.broker;

import org.jspecify.annotations.NullMarked;
