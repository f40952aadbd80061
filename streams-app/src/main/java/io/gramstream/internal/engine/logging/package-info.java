/** Limits on repeated log messages. */
@NullMarked
package io.gramstream.internal.engine.logging;

import org.jspecify.annotations.NullMarked;
