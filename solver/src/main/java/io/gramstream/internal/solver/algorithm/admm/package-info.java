/** The elastic net by ADMM. */
@NullMarked
package io.gramstream.internal.solver.algorithm.admm;

import org.jspecify.annotations.NullMarked;
