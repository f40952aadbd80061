/** Cross-validation and the relaxed lasso. */
@NullMarked
package io.gramstream.internal.solver.selection;

import org.jspecify.annotations.NullMarked;
