/** Finds the data files of a command, and opens each by its format. */
@NullMarked
package io.gramstream.internal.cli.input;

import org.jspecify.annotations.NullMarked;
