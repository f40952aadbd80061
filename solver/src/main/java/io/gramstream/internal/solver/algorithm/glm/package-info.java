/** Generalised linear models, by proximal Newton (IRLS) and quasi-Newton steps. */
@NullMarked
package io.gramstream.internal.solver.algorithm.glm;

import org.jspecify.annotations.NullMarked;
