/** The fields of an event, and the values computed from them. */
@NullMarked
package io.gramstream.internal.features.expression;

import org.jspecify.annotations.NullMarked;
