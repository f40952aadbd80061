/** The elastic net by coordinate descent, with an exact active-set finish. */
@NullMarked
package io.gramstream.internal.solver.algorithm.cd;

import org.jspecify.annotations.NullMarked;
