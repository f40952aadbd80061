/** Stdout, stderr, logging, progress and signals. */
@NullMarked
package io.gramstream.internal.cli.terminal;

import org.jspecify.annotations.NullMarked;
