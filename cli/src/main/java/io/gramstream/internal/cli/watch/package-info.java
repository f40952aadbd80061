/** Reads published fits. */
@NullMarked
package io.gramstream.internal.cli.watch;

import org.jspecify.annotations.NullMarked;
