/** Writes, reads and merges saved sufficient statistics. */
@NullMarked
package io.gramstream.internal.cli.statistics;

import org.jspecify.annotations.NullMarked;
