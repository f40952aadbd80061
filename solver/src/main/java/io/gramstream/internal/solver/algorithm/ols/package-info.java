/** Ordinary least squares, with standard errors and tests. */
@NullMarked
package io.gramstream.internal.solver.algorithm.ols;

import org.jspecify.annotations.NullMarked;
