/** The Gram update and vector loops, plain and on the Vector API. */
@NullMarked
package io.gramstream.internal.solver.kernel;

import org.jspecify.annotations.NullMarked;
