/** The standardised, penalised least-squares problem that the algorithms solve. */
@NullMarked
package io.gramstream.internal.solver.problem;

import org.jspecify.annotations.NullMarked;
