/** The steps of the batch commands: fit, solve, predict, backfit and backfill. */
@NullMarked
package io.gramstream.internal.cli.batch;

import org.jspecify.annotations.NullMarked;
