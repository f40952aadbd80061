/** Lays fits out as tables for the terminal. */
@NullMarked
package io.gramstream.internal.cli.output.table;

import org.jspecify.annotations.NullMarked;
