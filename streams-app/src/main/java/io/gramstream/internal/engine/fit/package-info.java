/** Fits a group's statistics and makes the published records, for live and batch alike. */
@NullMarked
package io.gramstream.internal.engine.fit;

import org.jspecify.annotations.NullMarked;
