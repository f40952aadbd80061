/** Quoting and "did you mean" for messages. */
@NullMarked
package io.gramstream.internal.solver.text;

import org.jspecify.annotations.NullMarked;
