/** Normalises numbers and dates as people and spreadsheets write them. */
@NullMarked
package io.gramstream.internal.cli.input.locale;

import org.jspecify.annotations.NullMarked;
