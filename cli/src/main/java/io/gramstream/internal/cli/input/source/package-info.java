/** What every file reader offers: rows, and their binding to an event. */
@NullMarked
package io.gramstream.internal.cli.input.source;

import org.jspecify.annotations.NullMarked;
