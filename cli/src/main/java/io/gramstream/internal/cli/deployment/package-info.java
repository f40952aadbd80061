/** Runs the service with its embedded Kafka broker and HTTP server. */
@NullMarked
package io.gramstream.internal.cli.deployment;

import org.jspecify.annotations.NullMarked;
