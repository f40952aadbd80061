/** The HTTP API, the dashboard and the Prometheus metrics. */
@NullMarked
package io.gramstream.internal.cli.server;

import org.jspecify.annotations.NullMarked;
