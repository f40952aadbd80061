/** Cholesky factors that follow an active set. */
@NullMarked
package io.gramstream.internal.solver.linalg;

import org.jspecify.annotations.NullMarked;
