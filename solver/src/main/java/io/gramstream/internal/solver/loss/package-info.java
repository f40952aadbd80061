/** The mathematics of each family: link, deviance, score and weight. */
@NullMarked
package io.gramstream.internal.solver.loss;

import org.jspecify.annotations.NullMarked;
