/** Reads delimited text. */
@NullMarked
package io.gramstream.internal.cli.input.csv;

import org.jspecify.annotations.NullMarked;
