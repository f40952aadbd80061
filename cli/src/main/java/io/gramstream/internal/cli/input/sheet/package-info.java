/** Turns a sheet of an Excel workbook into CSV text. */
@NullMarked
package io.gramstream.internal.cli.input.sheet;

import org.jspecify.annotations.NullMarked;
