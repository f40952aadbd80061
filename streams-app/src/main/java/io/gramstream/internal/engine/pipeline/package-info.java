/** The way from a decoded event to an aggregated row. */
@NullMarked
package io.gramstream.internal.engine.pipeline;

import org.jspecify.annotations.NullMarked;
