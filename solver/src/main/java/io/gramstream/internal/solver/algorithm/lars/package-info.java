/** Least angle regression, and its lasso and stagewise modifications. */
@NullMarked
package io.gramstream.internal.solver.algorithm.lars;

import org.jspecify.annotations.NullMarked;
