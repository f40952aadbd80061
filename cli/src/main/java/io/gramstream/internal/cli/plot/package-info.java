/** Draws paths and backtests as SVG. */
@NullMarked
package io.gramstream.internal.cli.plot;

import org.jspecify.annotations.NullMarked;
