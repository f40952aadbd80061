/** Penalties, with their proximal operators and optimality (KKT) conditions. */
@NullMarked
package io.gramstream.internal.solver.penalty;

import org.jspecify.annotations.NullMarked;
