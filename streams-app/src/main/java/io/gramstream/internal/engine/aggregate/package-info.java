/** A group's statistics with the offsets that they cover, and their stored forms. */
@NullMarked
package io.gramstream.internal.engine.aggregate;

import org.jspecify.annotations.NullMarked;
