/** Walk-forward backtests: a fit as of each date, scored on the period after it. */
@NullMarked
package io.gramstream.internal.history.backtest;

import org.jspecify.annotations.NullMarked;
